//! The `mip-driver` command. Its code is in the library, where the Python package calls it too.

fn main() {
    mip_driver::cli::run(std::env::args_os().collect())
}
