/* The images use no interrupts, so there are no handlers to name. */
