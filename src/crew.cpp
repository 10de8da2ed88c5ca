#include "core/run/crew.h"

#include <algorithm>
#include <chrono>
#include <exception>

namespace pelagic {

void Crew::for_each_block(int blocks, int threads, const std::function<void(int)>& work,
                          const std::function<void()>& poll) {
  constexpr int kBlocksPerPoll = 256;
  // Taking a block waits for every write before it, so several are taken at once.
  const int at_once = std::clamp(blocks / (8 * threads), 1, 16);
  std::atomic<int> next(0);
  std::exception_ptr failure;
  int failed = blocks;
  const auto take_blocks = [&](bool polls) {
    int block = 0;
    try {
      for (int done = 0; (block = next.fetch_add(at_once)) < blocks;) {
        for (const int end = std::min(block + at_once, blocks); block < end; ++block) {
          work(block);
          if (polls && ++done % kBlocksPerPoll == 0) {
            poll();
          }
        }
      }
    } catch (...) {
      next = blocks;
      const std::lock_guard<std::mutex> lock(guard_);
      if (block < failed) {
        failed = block;
        failure = std::current_exception();
      }
    }
  };
  const std::function<void()> job = [&] { take_blocks(false); };
  resize(std::min(threads, blocks) - 1);
  busy_ = static_cast<int>(helpers_.size());
  announce(&job);
  take_blocks(true);
  while (busy_ > 0) {
    std::this_thread::yield();
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void Crew::resize(int n_helpers) {
  if (static_cast<int>(helpers_.size()) > n_helpers) {
    dismiss();
  }
  while (static_cast<int>(helpers_.size()) < n_helpers) {
    helpers_.emplace_back(&Crew::help, this, round_.load());
  }
}

void Crew::dismiss() {
  announce(nullptr);
  for (std::thread& helper : helpers_) {
    helper.join();
  }
  helpers_.clear();
}

void Crew::announce(const std::function<void()>* job) {
  {
    const std::lock_guard<std::mutex> lock(guard_);
    job_ = job;
    ++round_;
  }
  wake_.notify_all();
}

void Crew::help(unsigned done) {
  using Clock = std::chrono::steady_clock;
  for (;; ++done) {
    // The next trial usually follows at once, and waking from sleep is slow.
    const Clock::time_point until = Clock::now() + std::chrono::milliseconds(1);
    while (round_ == done && Clock::now() < until) {
      std::this_thread::yield();
    }
    if (round_ == done) {
      std::unique_lock<std::mutex> lock(guard_);
      wake_.wait(lock, [&] { return round_ != done; });
    }
    if (job_ == nullptr) {
      return;
    }
    (*job_)();
    --busy_;
  }
}

}  // namespace pelagic
