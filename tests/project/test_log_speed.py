"""tools/log_speed.py sets each codec beside gzip and xz. Nothing here is timed."""

import log_speed
from measure import Run


def test_the_figures_are_ratios_to_the_peers(here, monkeypatch, capsys):
    def run(command, source, target):
        is_ours, is_packing = "comsr" in command[0], target.name == "packed"
        target.write_bytes(b"x" * (100 if is_ours else 400) if is_packing else text + b"quokkas")
        return Run(2 if is_ours else 1, 7)

    (here / "logs").mkdir()
    (here / "logs/a.log").write_bytes(text := b"up\n" * 1000)
    monkeypatch.setattr(log_speed, "run", run)
    log_speed.main(["logs", "--megabytes", "0.003"])
    assert "| fast | 1 | 0.25 | 0.00 | 0.50 | 0.50 | 0.50 | 0.50 | 7 |" in capsys.readouterr().out
