//! Tests the bulk accesses of `Hardware`, and that bus adapters forward every method.

use chips_vga::{
    bus::{Address, Bus, Interrupts, Moment, Pacing, Port, forward_bus},
    units::Micros,
};

/// Plain memory stands in for the window, and no port is touched.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[test]
fn bulk_calls_on_hardware_do_what_single_accesses_do() {
    use chips_vga::bus::Hardware;
    const GUARD: usize = 64;

    struct Single(Hardware);
    impl Bus for Single {
        forward_bus!(except read_bytes, write_bytes, fill; |this| &mut this.0);
    }

    let mut memories = [(); 2].map(|()| vec![0x5A_u8; Hardware::WINDOW_BYTES + 2 * GUARD]);
    // SAFETY: each window is memory of that size, which outlives the bus.
    let [mut bulk, single] =
        memories.each_mut().map(|memory| unsafe { Hardware::new(memory.as_mut_ptr().add(GUARD)) });
    let (mut single, mut random) = (Single(single), fastrand::Rng::with_seed(1));
    for round in 0..4000 {
        let near = [0xA_0000_u32, 0xB_0000, 0xC_0000, 0][random.usize(..4)];
        let at = Address(near.wrapping_add_signed(random.i32(-20..20)));
        let len = if round % 500 == 0 { 0xD_0000 } else { random.usize(..40) };
        let bytes: Vec<_> = (0..len).map(|_| random.u8(..)).collect();
        let read = [&mut bulk as &mut dyn Bus, &mut single].map(|bus| {
            match round % 3 {
                0 => bus.fill(at, len as u32, round as u8),
                _ => bus.write_bytes(at, &bytes),
            }
            let mut read = vec![0; len + round % 4];
            bus.read_bytes(at.offset(u32::MAX), &mut read);
            read
        });
        assert!(read[0] == read[1], "{len} bytes at {at:?}");
    }
    assert!(memories[0] == memories[1]);
    let mut guards = memories[0][..GUARD].iter().chain(memories[0].iter().rev().take(GUARD));
    assert!(guards.all(|&byte| byte == 0x5A));
}

/// A bus that logs the name of each method called. No method calls another.
#[derive(Default)]
struct Names(Vec<&'static str>);

macro_rules! methods {
    ($($name:ident($($type:ty = $value:expr),*) $(-> $result:ty = $answer:expr)?;)*) => {
        impl Bus for Names {$(
            fn $name(&mut self, $(_: $type),*) $(-> $result)? {
                self.0.push(stringify!($name));
                $($answer)?
            }
        )*
            fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
                None
            }
        }

        /// Calls every method, and returns their names.
        fn call_all(bus: &mut impl Bus) -> Vec<&'static str> {
            $(
                let _answer = bus.$name($($value),*);
                $(assert_eq!(_answer, $answer);)?
            )*
            vec![$(stringify!($name)),*]
        }
    };
}

methods! {
    in8(Port = Port(0)) -> u8 = 1;
    out8(Port = Port(0), u8 = 0);
    read8(Address = Address(0)) -> u8 = 2;
    write8(Address = Address(0), u8 = 0);
    delay(Micros = Micros(0));
    in16(Port = Port(0)) -> u16 = 3;
    out16(Port = Port(0), u16 = 0);
    read16(Address = Address(0)) -> u16 = 4;
    write16(Address = Address(0), u16 = 0);
    read32(Address = Address(0)) -> u32 = 5;
    write32(Address = Address(0), u32 = 0);
    read_bytes(Address = Address(0), &mut [u8] = &mut []);
    write_bytes(Address = Address(0), &[u8] = &[]);
    fill(Address = Address(0), u32 = 0, u8 = 0);
    hold_interrupts() -> Interrupts = Interrupts::Enabled;
    restore_interrupts(Interrupts = Interrupts::Enabled);
    flush();
    pace_frame(Port = Port(0), Micros = Micros(0)) -> Pacing = Pacing::ByTimer;
    skip_to(Moment = Moment::Retrace);
}

#[test]
fn an_adapter_passes_on_every_method_of_the_trait() {
    struct Plain(Names);
    impl Bus for Plain {
        forward_bus!(|this| &mut this.0);
    }
    struct Around(Names, usize);
    impl Bus for Around {
        forward_bus!(except skip_to; |this, call| {
            this.1 += 1;
            call(&mut this.0)
        });
    }

    let (mut plain, mut around) = (Plain(Names::default()), Around(Names::default(), 0));
    let names = call_all(&mut plain);
    assert_eq!(plain.0.0, names);
    call_all(&mut around);
    assert_eq!((&around.0.0[..], around.1), (&names[..18], 18));

    let (_, source) =
        include_str!("../../src/base/bus/mod.rs").split_once("pub trait Bus").unwrap();
    let declared =
        source.lines().filter_map(|line| line.strip_prefix("    fn ")?.split('(').next());
    assert_eq!(Vec::from_iter(declared.filter(|&name| name != "wrapped_bus")), names);
}

#[test]
fn an_adapter_with_only_the_required_methods_still_forwards_interrupts_flush_and_pacing() {
    struct Minimal(Names);
    impl Bus for Minimal {
        fn in8(&mut self, port: Port) -> u8 {
            self.0.in8(port)
        }
        fn out8(&mut self, port: Port, value: u8) {
            self.0.out8(port, value);
        }
        fn read8(&mut self, at: Address) -> u8 {
            self.0.read8(at)
        }
        fn write8(&mut self, at: Address, value: u8) {
            self.0.write8(at, value);
        }
        fn delay(&mut self, time: Micros) {
            self.0.delay(time);
        }
        fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
            Some(&mut self.0)
        }
    }

    let mut bus = chips_vga::bus::Counting::counting(Minimal(Names::default()));
    assert_eq!(bus.hold_interrupts(), Interrupts::Enabled);
    bus.restore_interrupts(Interrupts::Enabled);
    bus.flush();
    assert_eq!(bus.pace_frame(Port(0), Micros(0)), Pacing::ByTimer);
    assert_eq!(bus.bus().0.0, ["hold_interrupts", "restore_interrupts", "flush", "pace_frame"]);
}
