//! Times OpenFOAM and buildup on the same rooms and the same cells, each on one core.
//!
//! OpenFOAM's settings are in the folders beside this file. They favour speed, it writes no fields,
//! and its meshing is not timed. Both times are the CPU time of the whole process.

#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod poly_mesh;

use std::fs;
use std::path::Path;
use std::process::Command;

use buildup::{Case, Model};
use command::{BUILDUP, cpu_run, cpu_seconds};
use common::{GARAGE, PLUME, garage};

const SETTINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/openfoam");
/// Where Debian and Ubuntu keep OpenFOAM's own files.
const PACKAGED: &str = "/usr/share/openfoam";

/// Writes one of OpenFOAM's files, under the header that it needs.
fn write(path: &Path, class: &str, body: &str) {
    let object = path.file_name().expect("a file name").display();
    let header =
        format!("FoamFile {{ version 2.0; format ascii; class {class}; object {object}; }}");
    fs::create_dir_all(path.parent().expect("a folder")).expect("room for a folder");
    fs::write(path, format!("{header}\n{body}\n")).expect("room for a file");
}

fn main() {
    for end in ["time.end=60", "time.end=300"] {
        compare(
            &garage(&[end], ""),
            GARAGE,
            &[&PLUME[..], &[end]].concat(),
            1.65e-5,
        );
    }
    let path = format!("{SETTINGS}/plant-room.toml");
    let case = Case::load(Path::new(&path), &[]).expect("a valid case");
    compare(
        &Model::build(case).expect("a valid room"),
        &path,
        &[],
        1.05e-4,
    );
}

/// `model` is that of the case at `path` with `changes`, whose gas has this viscosity in m²/s.
fn compare(model: &Model, path: &str, changes: &[&str], viscosity: f64) {
    let case = tempfile::tempdir().expect("a temporary folder");
    let (gas, ambient) = (&model.case.gas, &model.case.ambient);
    let cells = poly_mesh::write_all(model, &case.path().join("constant/polyMesh"));
    let leak = model.emissions[0]
        .release
        .expect("a leak")
        .outflow
        .mass_rate;
    let values = format!(
        "leakFlow {}; fanFlow {}; duration {}; gasDensity {}; gasViscosity {viscosity}; gasDiffusivity {};",
        leak / gas.density(ambient),
        model.scenario.fans[0].flow,
        model.case.time.end,
        gas.density(ambient),
        gas.diffusivity(ambient),
    );
    fs::write(case.path().join("values"), values).expect("room for a file");
    for folder in ["0", "constant", "system"] {
        for file in fs::read_dir(Path::new(SETTINGS).join(folder)).expect("the settings") {
            let file = file.expect("a file");
            let class = match (folder, file.file_name().to_str()) {
                (_, Some("U")) => "volVectorField",
                (_, Some("g")) => "uniformDimensionedVectorField",
                ("0", _) => "volScalarField",
                _ => "dictionary",
            };
            let body = fs::read_to_string(file.path()).expect("text");
            write(
                &case.path().join(folder).join(file.file_name()),
                class,
                &body,
            );
        }
    }

    let mut peer = Command::new("twoLiquidMixingFoam");
    let home = std::env::var_os("WM_PROJECT_DIR").unwrap_or(PACKAGED.into());
    peer.arg("-case")
        .arg(case.path())
        .env("WM_PROJECT_DIR", home);
    let ours = || -> f64 { (0..3).map(|_| cpu_run(BUILDUP, path, changes).0).sum() };
    let (before, theirs, after) = (ours(), cpu_seconds(&mut peer), ours());
    let (ours, case) = ((before + after) / 6.0, &model.case);
    println!(
        "{} for {} s, {cells} cells of air: OpenFOAM {theirs:.1} s, buildup {ours:.3} s, {:.0} times faster",
        case.name,
        case.time.end,
        theirs / ours
    );
}
