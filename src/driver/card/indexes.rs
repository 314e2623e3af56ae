//! What the index ports carry beside the index.

bitfield::bitfield! {
    /// The attribute controller's index port.
    #[derive(Clone, Copy)]
    pub(super) struct AttributeIndex(pub(super) u8);
    /// The index with the next bit: all that software sets.
    pub(super) written, _: 5, 0;
    /// The display, not the processor, has the palette registers.
    pub(super) display_on, set_display_on: 5;
}

impl AttributeIndex {
    /// The byte that selects this register.
    pub(super) fn byte(index: u8, display_on: bool) -> u8 {
        let mut byte = Self(index);
        byte.set_display_on(display_on);
        byte.0
    }
}
