fn main() -> std::process::ExitCode {
    runoff::main()
}
