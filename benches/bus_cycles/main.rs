//! Counts the bus cycles that drawing takes. `--traces DIR` writes each workload's trace instead.

mod workloads;

use chips_vga::Chip;
use std::{env, fs, path::Path, process::ExitCode};
use workloads::{Outcome, WORKLOADS};

fn main() -> ExitCode {
    // `cargo bench` adds `--bench`.
    let arguments: Vec<_> = env::args_os().skip(1).filter(|word| word != "--bench").collect();
    let outcome = match arguments.as_slice() {
        [] => print_table(),
        [flag, directory] if flag == "--traces" => write_traces(Path::new(directory)),
        _ => {
            eprintln!("usage: bus-cycles [--traces DIR]");
            return ExitCode::from(2);
        }
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn print_table() -> Outcome {
    let row = |[name, rest @ ..]: [String; 7]| {
        println!("{name:14}{}", rest.map(|cell| format!("{cell:>9}")).concat().trim_end());
    };
    println!("Bus cycles on a 16-bit ISA bus. The EGA's planar mode is 640x350.\n");
    row(["workload", "cycles", "floor", "target", "of floor", "", "EGA"].map(String::from));
    let mut missed = Vec::new();
    for workload in WORKLOADS {
        let cycles = workload.run(workload.chip)?.cycles;
        let ega = if workload.on_ega() {
            workload.run(Chip::Ega)?.cycles.to_string()
        } else {
            "-".into()
        };
        if cycles > workload.target {
            missed.push(workload.name);
        }
        row([
            workload.name.into(),
            cycles.to_string(),
            workload.floor.to_string(),
            workload.target.to_string(),
            format!("{:.3}", cycles as f64 / workload.floor as f64),
            if cycles > workload.target { "MISSED" } else { "met" }.into(),
            ega,
        ]);
    }
    if missed.is_empty() {
        Ok(())
    } else {
        Err(format!("over target: {}", missed.join(", ")).into())
    }
}

fn write_traces(directory: &Path) -> Outcome {
    let failed = |path: &Path, error| format!("cannot write {}: {error}", path.display());
    fs::create_dir_all(directory).map_err(|error| failed(directory, error))?;
    for workload in WORKLOADS {
        let path = directory.join(format!("{}.trace", workload.name));
        fs::write(&path, workload.run(workload.chip)?.trace)
            .map_err(|error| failed(&path, error))?;
    }
    println!("Wrote {} traces to {}", WORKLOADS.len(), directory.display());
    Ok(())
}
