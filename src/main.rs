fn main() -> std::process::ExitCode {
    onwing::run()
}
