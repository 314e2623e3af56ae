//! Maps guest addresses to functions, files and lines, using an ELF file's symbols and DWARF data.

use super::{Source, unwind::Unwinder};
use crate::qemu::Error;
use addr2line::Context;
use core::ops::Range;
use gimli::{EndianArcSlice, LittleEndian};
use object::{Object, ObjectSection, ObjectSymbol, SectionKind, SymbolKind};
use std::{
    boxed::Box,
    fs::{self, File},
    io::Read,
    path::Path,
    string::String,
    sync::Arc,
    vec::Vec,
};

pub type Bytes = EndianArcSlice<LittleEndian>;
type Parsed<T> = Result<T, Box<dyn core::error::Error>>;

pub struct Function {
    pub range: Range<u64>,
    name: String,
    /// The function's first bytes, which show whether it sets up a frame pointer.
    pub prologue: Vec<u8>,
}

pub struct Symbols {
    lines: Context<Bytes>,
    /// Sorted by address.
    functions: Vec<Function>,
    code: Vec<Range<u64>>,
    pub(super) unwinder: Unwinder,
    pub has_lines: bool,
}

impl Symbols {
    pub fn is_elf(path: &Path) -> bool {
        let mut magic = [0; 4];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
            && magic == object::elf::ELFMAG
    }

    pub fn load(path: &Path) -> Result<Self, Error> {
        let failed = |cause: &dyn core::fmt::Display| {
            Error::file(path, format_args!("cannot read its symbols: {cause}"))
        };
        fs::metadata(path).map_err(|error| failed(&error))?;
        if !Self::is_elf(path) {
            return Err(failed(&"it is not an ELF file; name the kernel as the linker wrote it"));
        }
        Self::parse(&fs::read(path).map_err(|error| failed(&error))?)
            .map_err(|error| failed(&error))
    }

    fn parse(bytes: &[u8]) -> Parsed<Self> {
        let file = object::File::parse(bytes)?;
        if !matches!(file.architecture(), object::Architecture::I386 | object::Architecture::X86_64)
        {
            return Err("it is not for a PC".into());
        }
        let section = |name: &str| -> Parsed<(u64, Bytes)> {
            let section = file.section_by_name(name);
            let data = section.as_ref().map(ObjectSection::compressed_data).transpose()?;
            if data.is_some_and(|data| data.format != object::CompressionFormat::None) {
                return Err("they are compressed; run objcopy --decompress-debug-sections".into());
            }
            let data = Arc::from(data.map(|data| data.data).unwrap_or_default());
            Ok((section.map_or(0, |section| section.address()), Bytes::new(data, LittleEndian)))
        };
        let dwarf = gimli::Dwarf::load(|id| section(id.name()).map(|(_, data)| data))?;
        let code = file.sections().filter(|section| section.kind() == SectionKind::Text);
        Ok(Self {
            lines: Context::from_dwarf(dwarf)?,
            functions: functions(&file),
            code: code
                .map(|code| code.address()..code.address().saturating_add(code.size()))
                .collect(),
            unwinder: Unwinder::new(
                file.is_64(),
                section(".eh_frame")?,
                section(".debug_frame")?.1,
            ),
            has_lines: !section(".debug_line")?.1.is_empty(),
        })
    }

    /// Whether `address` is in one of the file's code sections.
    pub fn covers(&self, address: u64) -> bool {
        self.code.iter().any(|code| code.contains(&address))
    }

    pub(super) fn function(&self, address: u64) -> Option<&Function> {
        let after = self.functions.partition_point(|function| function.range.start <= address);
        self.functions
            .get(after.checked_sub(1)?)
            .filter(|function| function.range.contains(&address))
    }

    /// The source location of `address`, followed by the call site of each function inlined there.
    pub fn sources(&self, address: u64) -> Vec<Source> {
        if !self.covers(address) {
            return Vec::new();
        }
        let mut frames = self.lines.find_frames(address).skip_all_loads().ok();
        let frames = core::iter::from_fn(|| frames.as_mut()?.next().ok()?);
        let mut sources: Vec<_> = frames
            .map(|frame| Source {
                function: frame.function.and_then(|name| Some(name.demangle().ok()?.into())),
                file: frame.location.as_ref().and_then(|place| place.file).map(Into::into),
                line: frame.location.and_then(|place| place.line),
            })
            .collect();
        let name = self.function(address).map(|function| {
            addr2line::demangle_auto(function.name.as_str().into(), None).into_owned()
        });
        match sources.last_mut() {
            Some(outermost) => outermost.function = outermost.function.take().or(name),
            None => sources
                .extend(name.map(|name| Source { function: Some(name), ..Source::default() })),
        }
        sources
    }
}

/// The symbols in code sections. An assembly label has no size, so it extends to the next symbol.
fn functions(file: &object::File<'_>) -> Vec<Function> {
    let function = |symbol: object::Symbol<'_, '_>| {
        let section = file.section_by_index(symbol.section_index()?).ok()?;
        let named =
            matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Unknown | SymbolKind::Label);
        let (start, name) = (symbol.address(), symbol.name().ok()?);
        let end = match symbol.size() {
            0 => section.address().checked_add(section.size())?,
            size => start.checked_add(size)?,
        };
        let prologue = section.data_range(start, 8).ok().flatten().unwrap_or_default().into();
        (named && section.kind() == SectionKind::Text && !name.is_empty()).then(|| Function {
            range: start..end,
            name: name.into(),
            prologue,
        })
    };
    let mut functions: Vec<_> = file.symbols().filter_map(function).collect();
    functions
        .sort_by_key(|function| (function.range.start, core::cmp::Reverse(function.range.end)));
    functions
}
