// A portfolio is many small values made on several threads, which the system's allocator is slow
// at. With the feature `python`, the library brings this one itself.
#[cfg(not(feature = "python"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    runoff::main()
}
