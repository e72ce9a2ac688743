/* A Cortex-M4 part, inside the memory of QEMU's mps2-an386. The stack comes first, so that it overflows into a
   fault and not into the heap. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 1M
  STACK : ORIGIN = 0x20000000, LENGTH = 64K
  RAM   : ORIGIN = 0x20010000, LENGTH = 192K
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);
