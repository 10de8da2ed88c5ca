// Spreads blocks over threads.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace pelagic {

// Threads that stay for the crew's life: tuning asks for runs so short that starting a thread
// would take a third of each.
class Crew {
 public:
  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() { dismiss(); }

  // Calls work(block) for every block. The calling thread works too, and calls poll() now
  // and then; an exception from either stops all threads. The lowest block's is thrown again here.
  void for_each_block(int blocks, int threads, const std::function<void(int)>& work,
                      const std::function<void()>& poll);

 private:
  void resize(int n_helpers);
  void dismiss();
  void announce(const std::function<void()>* job);
  void help(unsigned done);

  std::vector<std::thread> helpers_;
  std::mutex guard_;
  std::condition_variable wake_;
  const std::function<void()>* job_ = nullptr;  // none tells the helpers to leave
  std::atomic<unsigned> round_{0};
  std::atomic<int> busy_{0};
};

}  // namespace pelagic
