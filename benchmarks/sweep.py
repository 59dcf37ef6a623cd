"""The 81 buildings of the Maysan design tables, on one worker and on two."""

from measure import MODELS, command, introduce, verdict

if __name__ == "__main__":
    introduce()
    one, two = (command("sweep", MODELS / "maysan_design_tables.toml", "--workers", count)[0] for count in "12")
    print(f"One worker {one:.0f} s, two workers {two:.0f} s")
    verdict("speed-up", one / two, least=1.6)
