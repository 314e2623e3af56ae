//! The accesses of `Bus`, listed once for those who pass them on.

/// Inside an `impl Bus`, defines each access and `delay` as `$body`, in which `$this` is `self` and
/// `$access` makes the same call on another bus. `Bus` and the types of its arguments must be in
/// scope.
macro_rules! forward_accesses {
    (|$this:pat_param, $access:ident| $body:expr) => {
        forward_accesses! {
            $this, $access, $body;
            in8(port: Port) -> u8;
            out8(port: Port, value: u8);
            in16(port: Port) -> u16;
            out16(port: Port, value: u16);
            read8(at: Address) -> u8;
            write8(at: Address, value: u8);
            read16(at: Address) -> u16;
            write16(at: Address, value: u16);
            read32(at: Address) -> u32;
            write32(at: Address, value: u32);
            read_bytes(at: Address, bytes: &mut [u8]);
            write_bytes(at: Address, bytes: &[u8]);
            fill(at: Address, len: u32, value: u8);
            delay(time: Micros);
        }
    };
    (
        $this:pat, $access:ident, $body:expr;
        $($name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*
    ) => {$(
        fn $name(&mut self, $($arg: $type),*) $(-> $result)? {
            let ($this, $access) = (self, &mut |bus: &mut _| Bus::$name(bus, $($arg),*));
            $body
        }
    )*};
}

pub(crate) use forward_accesses;
