"""What a fatigue life adds to a whole run of the README's billboard."""

from measure import MODELS, command, introduce, verdict

FATIGUE = '\n[fatigue]\nclimate = { mean = "5 m/s", shape = 2 }\n'

if __name__ == "__main__":
    introduce()
    project = (MODELS / "baghdad_billboard.toml").read_text()
    plain, with_life = (min(command("run", text)[0] for _ in range(3)) for text in (project, project + FATIGUE))
    print(f"One run {plain:.1f} s; with a fatigue life, {with_life / plain:.1f} times that")
    verdict("With a fatigue life, seconds", with_life, most=10)
