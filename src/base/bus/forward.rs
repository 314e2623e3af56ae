//! The `forward_bus!` macro, which writes the pass-through methods of a `Bus` adapter.

/// Inside an `impl Bus`, forwards every method to another bus, except the methods that you list.
///
/// Wide and bulk accesses are forwarded whole, so they keep their speed. Methods that later
/// releases add to `Bus` are forwarded too.
///
/// In `|this| BUS`, `this` stands for `self` and `BUS` is the inner bus. Write the methods listed
/// after `except` yourself. A listed method that you do not write keeps the trait's default: below,
/// `out16` does, so its two bytes go through `out8`.
///
/// ```
/// use chips_vga::bus::{Bus, Port, forward_bus};
/// use chips_vga::{Chip, card::Card, mode, testing};
///
/// /// Keeps the DAC from being written.
/// struct FixedPalette<B>(B);
///
/// impl<B: Bus> Bus for FixedPalette<B> {
///     forward_bus!(except out8, out16; |this| &mut this.0);
///
///     fn out8(&mut self, port: Port, value: u8) {
///         if port != Port(0x3C9) {
///             self.0.out8(port, value);
///         }
///     }
/// }
///
/// let mut card = Card::new(FixedPalette(testing::emulator(Chip::Vga)), Chip::Vga)?;
/// card.set_mode(&mode::TEXT_80X25)?;
/// # Ok::<(), chips_vga::card::Error>(())
/// ```
///
/// The form `|this, call| BODY` wraps each method in your own code. In the body, `call(bus)` makes
/// the same call on `bus`, and the body's value is the method's result.
///
/// ```
/// use chips_vga::bus::{Bus, forward_bus};
/// use core::cell::RefCell;
///
/// /// One of several handles to a bus.
/// struct Shared<'a, B>(&'a RefCell<B>);
///
/// impl<B: Bus> Bus for Shared<'_, B> {
///     forward_bus!(|this, call| call(&mut *this.0.borrow_mut()));
/// }
/// ```
///
/// Listing a name that is not a method of `Bus` is a compile error.
///
/// ```compile_fail
/// # use chips_vga::bus::{Bus, forward_bus};
/// # struct Adapter<B>(B);
/// impl<B: Bus> Bus for Adapter<B> {
///     forward_bus!(except outb; |this| &mut this.0);
/// }
/// ```
#[macro_export]
macro_rules! forward_bus {
    (except $($own:ident),*; |$this:pat_param $(, $call:ident)?| $body:expr) => {
        $crate::__forward_methods! {
            [$($own)*] ($this, $body $(, $call)?)
            in8(port: $crate::bus::Port) -> u8;
            out8(port: $crate::bus::Port, value: u8);
            in16(port: $crate::bus::Port) -> u16;
            out16(port: $crate::bus::Port, value: u16);
            read8(at: $crate::bus::Address) -> u8;
            write8(at: $crate::bus::Address, value: u8);
            read16(at: $crate::bus::Address) -> u16;
            write16(at: $crate::bus::Address, value: u16);
            read32(at: $crate::bus::Address) -> u32;
            write32(at: $crate::bus::Address, value: u32);
            read_bytes(at: $crate::bus::Address, bytes: &mut [u8]);
            write_bytes(at: $crate::bus::Address, bytes: &[u8]);
            fill(at: $crate::bus::Address, len: u32, value: u8);
            delay(time: $crate::units::Micros);
            hold_interrupts() -> $crate::bus::Interrupts;
            restore_interrupts(before: $crate::bus::Interrupts);
            flush();
            pace_frame(status: $crate::bus::Port, period: $crate::units::Micros)
                -> $crate::bus::Pacing;
            skip_to(moment: $crate::bus::Moment);
        }
        $crate::__forward_unless! {
            wrapped_bus [$($own)*]
            fn wrapped_bus(&mut self) -> ::core::option::Option<&mut dyn $crate::bus::Bus> {
                ::core::option::Option::None
            }
        }
        $($crate::__forward_unless! { $own [$own] })*
    };
    (|$this:pat_param $(, $call:ident)?| $body:expr) => {
        $crate::forward_bus!(except; |$this $(, $call)?| $body);
    };
}

/// Defines the methods that [`forward_bus`] lists.
#[doc(hidden)]
#[macro_export]
macro_rules! __forward_methods {
    (@body $receiver:ident $name:ident($($arg:ident),*) ($this:pat, $bus:expr)) => {{
        let $this = $receiver;
        $crate::bus::Bus::$name($bus, $($arg),*)
    }};
    (@body $receiver:ident $name:ident($($arg:ident),*) ($this:pat, $body:expr, $call:ident)) => {{
        let $this = $receiver;
        let $call = &mut |bus: &mut _| $crate::bus::Bus::$name(bus, $($arg),*);
        $body
    }};
    ($own:tt $how:tt $($name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        $crate::__forward_unless! {
            $name $own
            #[inline]
            #[allow(clippy::let_unit_value, reason = "one body serves every type of result")]
            fn $name(&mut self, $($arg: $type),*) $(-> $result)? {
                $crate::__forward_methods!(@body self $name($($arg),*) $how)
            }
        }
    )*};
}

/// Emits a method unless its name is in the list. `macro_rules` can compare identifiers only by
/// matching them literally, hence one rule for each method.
#[doc(hidden)]
#[macro_export]
macro_rules! __forward_unless {
    (in8 [in8 $($more:ident)*] $($method:item)?) => {};
    (out8 [out8 $($more:ident)*] $($method:item)?) => {};
    (in16 [in16 $($more:ident)*] $($method:item)?) => {};
    (out16 [out16 $($more:ident)*] $($method:item)?) => {};
    (read8 [read8 $($more:ident)*] $($method:item)?) => {};
    (write8 [write8 $($more:ident)*] $($method:item)?) => {};
    (read16 [read16 $($more:ident)*] $($method:item)?) => {};
    (write16 [write16 $($more:ident)*] $($method:item)?) => {};
    (read32 [read32 $($more:ident)*] $($method:item)?) => {};
    (write32 [write32 $($more:ident)*] $($method:item)?) => {};
    (read_bytes [read_bytes $($more:ident)*] $($method:item)?) => {};
    (write_bytes [write_bytes $($more:ident)*] $($method:item)?) => {};
    (fill [fill $($more:ident)*] $($method:item)?) => {};
    (delay [delay $($more:ident)*] $($method:item)?) => {};
    (hold_interrupts [hold_interrupts $($more:ident)*] $($method:item)?) => {};
    (restore_interrupts [restore_interrupts $($more:ident)*] $($method:item)?) => {};
    (flush [flush $($more:ident)*] $($method:item)?) => {};
    (pace_frame [pace_frame $($more:ident)*] $($method:item)?) => {};
    (wrapped_bus [wrapped_bus $($more:ident)*] $($method:item)?) => {};
    (skip_to [skip_to $($more:ident)*] $($method:item)?) => {};
    ($name:ident [$other:ident $($more:ident)*] $($method:item)?) => {
        $crate::__forward_unless! { $name [$($more)*] $($method)? }
    };
    ($name:ident [] $method:item) => { $method };
    ($name:ident []) => {
        compile_error!(concat!("`Bus` has no method `", stringify!($name), "`"));
    };
}
