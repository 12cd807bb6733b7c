import numpy as np
import pytest
from support import yukun

COLUMNS = yukun.table(yukun.zigzag())


@pytest.fixture
def validate(aisman, tmp_path):
    ship = tmp_path / "ship.yaml"
    ship.write_text("{version: 1, K_per_s: 0.1, T_s: 16.3, speed_m_s: 8, length_m: 105, rudder_offset_deg: 1}")

    def run(columns, *words, horizon=30):
        path = yukun.write_csv(tmp_path / "run.csv", columns)
        return aisman("validate", path, "--ship", ship, "--horizon", horizon, *words)

    return run


def test_predicts_one_horizon_ahead_from_starts_a_tenth_apart(validate):
    result = validate(COLUMNS, "--json").json
    start, end, heading = ([each[key] for each in result["predictions"]] for key in ("start_s", "end_s", "heading_deg"))
    assert start == pytest.approx(np.arange(0, 241, 3))
    assert end == pytest.approx(np.arange(30, 271, 3))
    error = (heading - COLUMNS["heading_deg"][30::3] + 180) % 360 - 180
    assert result["rms_deg"] == pytest.approx(np.sqrt(np.mean(error**2)), abs=1e-3)
    assert result["rms_deg"] < 0.1
    assert "81 predictions" in validate(COLUMNS).out


def test_uses_no_heading_or_rate_after_the_start(validate):
    later = COLUMNS["time_s"] > 99
    spoilt = {
        **COLUMNS,
        **{name: np.where(later, 3.0, COLUMNS[name]) for name in ("heading_deg", "rate_of_turn_deg_s")},
    }
    honest, blind = (
        [each["heading_deg"] for each in validate(columns, "--json").json["predictions"]]
        for columns in (COLUMNS, spoilt)
    )
    assert honest[:34] == blind[:34]
    assert honest[40:] != blind[40:]


def test_tells_of_a_mirrored_rudder_and_refuses_too_long_a_horizon(validate):
    assert "--rudder-positive" in validate({**COLUMNS, "rudder_deg": -COLUMNS["rudder_deg"]}).err
    assert "longer than the 270 s recorded" in validate(COLUMNS, horizon=300).err


def test_the_measured_tanker_is_predicted_within_the_goal(aisman, shared_data, tmp_path):
    runs = sorted((shared_data / "trials" / "kvlcc2").glob("*.csv"))
    assert aisman("identify", *runs[::2], "--length", 7, "--save", tmp_path / "ship.yaml").status == 0
    words = ("--ship", tmp_path / "ship.yaml", "--horizon", 2 * 7 / 1.18, "--json")
    assert np.median([aisman("validate", run, *words).json["rms_deg"] for run in runs[1::2]]) <= 1.3


def test_scores_the_position_where_one_is_recorded(validate):
    result = validate(COLUMNS, "--json").json
    assert result["position_rms_m"] < 1.0
    assert result["predictions"][0]["north_m"] == pytest.approx(COLUMNS["north_m"][30], abs=1.0)
    assert "Error of the position" in validate(COLUMNS).out
    no_track = {name: column for name, column in COLUMNS.items() if name not in ("north_m", "east_m")}
    assert validate(no_track, "--json").json["position_rms_m"] is None
    assert "the track is not scored" in validate(no_track).out
