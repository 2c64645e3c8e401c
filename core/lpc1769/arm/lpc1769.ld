/* The program follows a Smoothieboard's 16 KiB bootloader and ends before the settings block. */
MEMORY
{
  flash (rx) : ORIGIN = 0x00004000, LENGTH = 0x20000 - 0x4000
  /* The boot ROM uses the top 32 bytes. */
  ram (rw)   : ORIGIN = 0x10000000, LENGTH = 32K - 32
  /* The action queue takes as much of this as the settings say. */
  ahb (rw)   : ORIGIN = 0x2007C000, LENGTH = 32K
}

ENTRY(on_reset)

SECTIONS
{
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(4); } > flash
  .data : ALIGN(4) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > ram AT > flash
  .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > ram
  .init_array : { constructors_start = .; *(.init_array*) constructors_end = .; } > flash
  /DISCARD/ : { *(.ARM.exidx*) *(.ARM.extab*) }
}

data_image = LOADADDR(.data);
stack_top = ORIGIN(ram) + LENGTH(ram);
ahb_start = ORIGIN(ahb);

ASSERT(constructors_start == constructors_end, "nothing runs static constructors")
ASSERT(stack_top - bss_end >= 8K, "less than 8 KiB is left for the stack")
