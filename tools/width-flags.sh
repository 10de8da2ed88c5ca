#!/bin/sh
# Usage: width-flags.sh avx2|avx512 COMPILER...
# Prints the flags that build the kernel for that instruction set, or the define that
# leaves it out where the compiler or platform cannot.
width=$1
shift
case "$width" in
  avx2) flags="-mavx2 -mfma" ;;
  avx512) flags="-mavx2 -mfma -mavx512f -mavx512dq" ;;
esac

# R CMD build installs a copy in a folder Rinst*, only to run the vignettes, and then deletes it.
# The portable kernel is enough for that.
case "$R_PACKAGE_DIR" in
  */Rtmp*/Rinst*/pelagicmse)
    echo "-DPELAGIC_NO_KERNEL"
    exit
    ;;
esac

# Usage: builds CONDITION COMPILER... It assembles too, so that the assembler's flags are tried.
builds() {
  condition=$1
  shift
  printf '#if !(%s)\n#error\n#endif\n' "$condition" |
    "$@" -x c++ -c - -o "probe_$width.o" >/dev/null 2>&1
  status=$?
  rm -f "probe_$width.o"
  return $status
}

# GCC on Windows does not align the stack for wide registers (its bug 54412). From binutils 2.38, the
# assembler can make every vector move one that needs no alignment.
unaligned=-Wa,-muse-unaligned-vector-move
if builds 'defined(__x86_64__) && !defined(_WIN32)' "$@" $flags; then
  echo "$flags"
elif [ "$width" = avx2 ] && builds 'defined(__x86_64__)' "$@" $flags $unaligned; then
  echo "$flags $unaligned"
else
  echo "-DPELAGIC_NO_KERNEL"
fi
