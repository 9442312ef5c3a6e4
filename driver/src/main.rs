//! The `toll` binary.

fn main() -> std::process::ExitCode {
    toll::cli::main()
}
