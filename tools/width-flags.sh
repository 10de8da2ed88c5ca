#!/bin/sh
# Usage: width-flags.sh avx2|avx512 COMPILER...
# Prints the flags that build the kernel for that instruction set, or the define that
# leaves it out where the compiler or platform cannot. GCC on Windows does not align the
# stack for wide registers.
case "$1" in
  avx2) flags="-mavx2 -mfma" ;;
  avx512) flags="-mavx2 -mfma -mavx512f -mavx512dq" ;;
esac
shift
probe='#if !defined(__x86_64__) || defined(_WIN32)
#error
#endif'
if echo "$probe" | "$@" $flags -x c++ -E - >/dev/null 2>&1; then
  echo "$flags"
else
  echo "-DPELAGIC_NO_KERNEL"
fi
