"""What the object classes and attributes of S-57 (Appendix A) mean for a ship under way."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from aisman_ros.chart.features import Feature, FeatureKind

UNSURVEYED = Feature(FeatureKind.UNSURVEYED, "unsurveyed water")
SKIN_OF_THE_EARTH = {"DEPARE", "DRGARE", "LNDARE", "UNSARE", "FLODOC", "HULKES", "PONTON"}
"""Together these areas fill a cell."""

_STRUCTURES = {
    "CAUSWY": "a causeway",
    "DAMCON": "a dam",
    "FLODOC": "a floating dock",
    "FSHFAC": "fishing gear",
    "HULKES": "a hulk",
    "ICEARE": "ice",
    "LOGPON": "a log pond",
    "MARCUL": "a marine farm",
    "MORFAC": "a mooring",
    "OFSPLF": "a platform",
    "OILBAR": "an oil barrier",
    "PILPNT": "a pile",
    "PONTON": "a pontoon",
    "PYLONS": "a bridge support",
    "SLCONS": "a pier or breakwater",
}
_PLAIN = {
    "LNDARE": Feature(FeatureKind.LAND, "land"),
    "UNSARE": UNSURVEYED,
    "OSPARE": Feature(FeatureKind.NO_GO, "an offshore production area"),
    "TSEZNE": Feature(FeatureKind.ZONE, "the separation zone"),
    "TSELNE": Feature(FeatureKind.ZONE, "the separation line"),
    **dict.fromkeys(("TSSCRS", "TSSRON", "PRCARE"), Feature(FeatureKind.JUNCTION, "a junction of lanes")),
    **dict.fromkeys(("FAIRWY", "DWRTPT", "TWRTPT"), Feature(FeatureKind.FAIRWAY, "the fairway")),
    **{f"BOY{kind}": Feature(FeatureKind.BUOY, "a buoy") for kind in ("CAR", "INB", "ISD", "LAT", "SAW", "SPP")},
    **{f"BCN{kind}": Feature(FeatureKind.BUOY, "a beacon") for kind in ("CAR", "ISD", "LAT", "SAW", "SPP")},
    **dict.fromkeys(("LITFLT", "LITVES"), Feature(FeatureKind.BUOY, "a light vessel or float")),
    **{name: Feature(FeatureKind.OBSTRUCTION, text) for name, text in _STRUCTURES.items()},
}
_SUBMERGED = {
    "OBSTRN": Feature(FeatureKind.OBSTRUCTION, "an obstruction"),
    "WRECKS": Feature(FeatureKind.WRECK, "a wreck"),
    "UWTROC": Feature(FeatureKind.ROCK, "a rock"),
}
CLASSES = {*_PLAIN, *_SUBMERGED, "DEPARE", "DRGARE", "TSSLPT", "RESARE"}
ATTRIBUTES = ("DRVAL1", "DRVAL2", "VALSOU", "EXPSOU", "WATLEV", "CATOBS", "CATWRK", "ORIENT", "RESTRN")

_ENTRY_PROHIBITED, _TO_BE_AVOIDED = "7", "14"
_FOUL_GROUND = 7
_NOT_DANGEROUS_WRECK = 1
_DEPTH_OF_NOT_DANGEROUS_WRECK = 20.1
"""As an ECDIS takes it (S-52)."""
_NO_SHOALER_THAN_ITS_AREA = (1, 3)


def shallow(depth: float, greatest: float | None = None) -> Feature:
    text = f"shallow water ({depth:.1f} m)" if depth >= 0.0 else "an area that dries"
    return Feature(FeatureKind.SHALLOW, text, depth=depth, greatest_depth=greatest)


def feature_of(name: str, attributes: Mapping[str, Any]) -> Feature | None:
    """None for an object that no ship under way need avoid."""
    if name in ("DEPARE", "DRGARE"):
        return shallow(float(attributes["DRVAL1"]), attributes.get("DRVAL2")) if "DRVAL1" in attributes else UNSURVEYED
    if name == "TSSLPT":
        if "ORIENT" not in attributes:
            return _PLAIN["TSSCRS"]
        return Feature(FeatureKind.LANE, "the traffic lane", math.radians(attributes["ORIENT"]))
    if name == "RESARE":
        restrictions = ",".join(map(str, np.ravel(attributes.get("RESTRN", ())))).split(",")
        if _ENTRY_PROHIBITED in restrictions:
            return Feature(FeatureKind.NO_GO, "a prohibited area")
        return Feature(FeatureKind.NO_GO, "an area to be avoided") if _TO_BE_AVOIDED in restrictions else None
    return _submerged(_SUBMERGED[name], attributes) if name in _SUBMERGED else _PLAIN[name]


def _submerged(feature: Feature, attributes: Mapping[str, Any]) -> Feature | None:
    """One of unknown depth is a danger to every ship, unless the cell says that it is none."""
    if "VALSOU" in attributes:
        depth = float(attributes["VALSOU"])
        return feature._replace(text=f"{feature.text} ({depth:.1f} m)" if depth > 0.0 else feature.text, depth=depth)
    if attributes.get("CATOBS") == _FOUL_GROUND or attributes.get("EXPSOU") in _NO_SHOALER_THAN_ITS_AREA:
        always_submerged = attributes.get("WATLEV", 3) == 3
        return None if always_submerged else feature
    if attributes.get("CATWRK") == _NOT_DANGEROUS_WRECK:
        return feature._replace(depth=_DEPTH_OF_NOT_DANGEROUS_WRECK)
    return feature
