//! Builds a [`Board`] from the few choices that a user makes, and refuses those that conflict. The
//! command line and the C interface both describe a board this way.

use super::{catalog::Joined, variant::wiring::Wiring};
use crate::{
    Chip,
    board::{Board, MemorySpeed, Monitor, Slot, panel::Panel},
    units::Hertz,
};

/// What a user has said about a board. `None` leaves that part as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoardChoices {
    /// The CRT. [`Monitor::MULTISYNC`] uses its TTL input on an EGA, or with a TTL wiring.
    pub monitor: Option<Monitor>,
    /// The flat panel of an 82C457.
    pub panel: Option<Panel>,
    /// The dot clocks.
    pub wiring: Option<Wiring>,
    /// The access time of the video memory.
    pub memory_speed: Option<MemorySpeed>,
    /// The fastest dot clock that the DAC is rated for.
    pub dac_limit: Option<Hertz>,
}

/// The choice that does not suit the chip, or the other choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Conflict {
    /// An analogue monitor on an EGA.
    #[error("the {0} drives only TTL monitors: mono, color, enhanced or multisync")]
    Monitor(Chip),
    /// A flat panel on any chip but the 82C457.
    #[error("the {0} drives no panel")]
    Panel(Chip),
    /// A wiring that the chip cannot have.
    #[error("the {0} takes {wirings}", wirings = Joined(Wiring::of(*.0), ", "))]
    Wiring(Chip),
    /// An analogue monitor with a wiring for TTL monitors.
    #[error("{0} is for TTL monitors")]
    TtlWiring(Wiring),
}

impl BoardChoices {
    /// Changes only the chosen parts of `board`, such as one that was detected.
    pub fn apply(&self, chip: Chip, mut board: Board) -> Result<Board, Conflict> {
        let ttl_wiring = self.wiring.filter(|wiring| wiring.is_ttl());
        board.monitor = match self.monitor {
            Some(it) if it == Monitor::MULTISYNC && (chip.is_ega() || ttl_wiring.is_some()) => {
                Monitor::MULTISYNC_TTL
            }
            chosen => chosen.unwrap_or(board.monitor),
        };
        if board.monitor.is_analog() && chip.is_ega() {
            return Err(Conflict::Monitor(chip));
        }
        if self.panel.is_some() && !chip.drives_panel() {
            return Err(Conflict::Panel(chip));
        }
        if self.wiring.is_some_and(|wiring| !Wiring::of(chip).contains(&wiring)) {
            return Err(Conflict::Wiring(chip));
        }
        if let Some(wiring) = ttl_wiring.filter(|_| board.monitor.is_analog()) {
            return Err(Conflict::TtlWiring(wiring));
        }
        board.clocks = self.wiring.map_or(board.clocks, Wiring::clocks);
        board.panel = self.panel.or(board.panel);
        board.memory_speed = self.memory_speed.unwrap_or(board.memory_speed);
        board.dac_limit = self.dac_limit.or(board.dac_limit);
        Ok(board)
    }

    /// The board of an emulated card: [fully fitted](Board::fully_fitted) where nothing is chosen,
    /// with clocks that suit the chosen display.
    pub fn emulated(mut self, chip: Chip, slot: Slot) -> Result<Board, Conflict> {
        let monitor = *self.monitor.get_or_insert(Monitor::MULTISYNC);
        let mut board = Board { slot, ..Board::fully_fitted(chip) };
        if !monitor.is_analog() && Wiring::of(chip).contains(&Wiring::Ttl) {
            board = board.with_ttl_monitor(monitor);
        }
        self.apply(chip, self.panel.map_or(board, |panel| board.with_panel(panel)))
    }
}
