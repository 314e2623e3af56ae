fn main() {
    println!("cargo::rustc-cfg=chips_vga_model");
    println!("cargo::rerun-if-changed=build.rs");
}
