"""How long `wind2fe size` takes on the README's billboard, beside one whole run."""

from measure import MODELS, command, introduce, verdict

if __name__ == "__main__":
    introduce()
    run, size = (command(name, MODELS / "baghdad_billboard.toml")[0] for name in ("run", "size"))
    print(f"One run {run:.1f} s; sizing is {size / run:.1f} times that")
    verdict("Sizing, seconds", size, most=60)
