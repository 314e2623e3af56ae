//! Works a card by port number, with no help from the driver.

/// Defines the methods in a type with a bus in `card`, and 3D4h or 3B4h in `crtc`.
macro_rules! port_methods {
    () => {
        pub fn out(&mut self, port: u16, value: u8) {
            self.card.out8(Port(port), value);
        }

        pub fn inb(&mut self, port: u16) -> u8 {
            self.card.in8(Port(port))
        }

        /// Writes the registers from `first` on, behind the index port `port`.
        pub fn set(&mut self, port: u16, first: u8, values: &[u8]) {
            for (index, &value) in (first..=0xFF).zip(values) {
                self.out(port, index);
                self.out(port + 1, value);
            }
        }

        pub fn get(&mut self, port: u16, index: u8) -> u8 {
            self.out(port, index);
            self.inb(port + 1)
        }

        pub fn misc(&mut self, value: u8) {
            self.out(0x3C2, value);
            self.crtc = if value & 1 == 1 { 0x3D4 } else { 0x3B4 };
        }

        pub fn status(&mut self) -> u8 {
            self.inb(self.crtc + 6)
        }

        /// Writes a DAC entry, with six bits for each colour.
        pub fn dac(&mut self, index: u8, color: [u8; 3]) {
            self.out(0x3C8, index);
            color.into_iter().for_each(|level| self.out(0x3C9, level));
        }
    };
}
