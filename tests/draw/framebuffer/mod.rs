//! Drawing on a framebuffer, judged by a naive model and by the bytes in memory.

mod back_buffer;
mod calls;
mod model;
mod random;
