"""Opens the results of a buildup run in ParaView. Keep it in their folder.

paraview --state=view.py             to look around; or File > Load State in ParaView
pvbatch view.py picture.png [TIME]   to save a picture of the frame nearest to TIME, in s
"""

from __future__ import annotations

import json
import math
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from paraview import simple

SCENE = json.loads("{\"size\":[0.8,0.8,0.6],\"cell\":[0.1,0.1],\"fields\":\"layers.pvd\",\"gas\":\"methane\",\"sinks\":false,\"lfl_vol_pct\":4.3999999999999995,\"exposure_vol_pct\":null,\"kinds\":[[\"opening\",2,\"#009e73\"],[\"fan\",3,\"#0072b2\"],[\"leak\",4,\"#1c2128\"],[\"sensor\",5,\"#cc79a7\"]],\"fittings\":[{\"kind\":\"leak\",\"name\":\"bottle\",\"at\":[0.35,0.45,0.12]},{\"kind\":\"opening\",\"name\":\"grille\",\"at\":[0.0,0.4,0.125]},{\"kind\":\"fan\",\"name\":\"extract\",\"at\":[0.8,0.4,0.47500000000000003]},{\"kind\":\"sensor\",\"name\":\"top\",\"at\":[0.35,0.45,0.57]}]}")

# `paraview --script` does not tell a script where it is, so that works only inside the folder.
FOLDER = Path(globals().get("__file__", "view.py")).resolve().parent
PICTURE_SIZE = [1400, 720]
INK = "#1c2128"
LFL_COLOUR = "#b33c00"
HALF_LFL_COLOUR = "#e69f00"
# For the LFL, where the exposure limit has taken its colour.
FLAMMABLE_COLOUR = "#4b0f6b"
# More names than this would hide the room.
MOST_NAMES = 16
# A mixture's name would run out of the picture.
LONGEST_GAS_NAME = 40

# The camera looks down on the long side of the room.
TURN = math.radians(-115 if SCENE["size"][0] >= SCENE["size"][1] else -25)
# In a tall room it stays low, or a light gas's layer under the ceiling would hide the slice.
TILT = math.radians(26 if SCENE["sinks"] or SCENE["size"][2] < 0.3 * min(SCENE["size"][:2]) else 9)
TOWARDS = [math.cos(TURN) * math.cos(TILT), math.sin(TURN) * math.cos(TILT), math.sin(TILT)]

Proxy = Any


def rgb(colour: str) -> list[float]:
    return [int(colour[start : start + 2], 16) / 255 for start in (1, 3, 5)]


def plain(text: str) -> str:
    """Keeps VTK from setting a name as a formula or a table."""
    return text.replace("$", r"\$").replace("|", "¦")


def show(source: Proxy, view: Proxy, colour: str, opacity: float, rank: int = 0) -> Proxy:
    """Surfaces in one plane would flicker, so those of higher rank are drawn a hair nearer."""
    display = simple.Show(source, view)
    shift = "Translation" if "Translation" in display.ListProperties() else "Position"
    setattr(display, shift, [1e-4 * rank * max(SCENE["size"]) * part for part in TOWARDS])
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = rgb(colour)
    display.Ambient, display.Diffuse, display.Opacity = 0.4, 0.6, opacity
    return display


def write(source: Proxy, view: Proxy, at: list[float], size: int, colour: str = INK) -> Proxy:
    display = simple.Show(source, view)
    display.WindowLocation, display.Position = "Any Location", at
    display.FontSize, display.Color = size, rgb(colour)
    return display


def show_room(view: Proxy) -> None:
    geometry = simple.XMLPolyDataReader(
        registrationName="geometry", FileName=[str(FOLDER / "geometry.vtp")]
    )

    def part(name: str, kind: int) -> Proxy:
        chosen = simple.Threshold(registrationName=name, Input=geometry)
        chosen.Scalars = ["CELLS", "kind"]
        chosen.LowerThreshold = chosen.UpperThreshold = kind
        return chosen

    walls = part("walls", 0)
    show(walls, view, "#d5dbe4", 0.1)
    show(part("obstacles", 1), view, "#8d97a5", 0.4)
    outline = show(simple.Outline(registrationName="outline", Input=walls), view, "#6e7681", 1)
    outline.Ambient, outline.Diffuse = 1, 0
    for name, kind, colour in SCENE["kinds"]:
        if any(fitting["kind"] == name for fitting in SCENE["fittings"]):
            display = show(part(f"{name}s", kind), view, colour, 0.7, rank=3)
            display.Ambient, display.Diffuse = 0.8, 0.2


def show_names(view: Proxy) -> None:
    for fitting in SCENE["fittings"][:MOST_NAMES]:
        text = simple.Text(registrationName=f"name of {fitting['kind']}")
        # Names lead away from the middle of the room, if they are short enough to fit.
        long = int(SCENE["size"][1] > SCENE["size"][0])
        is_left = fitting["at"][long] < 0.2 * SCENE["size"][long] and len(fitting["name"]) < 12
        text.Text = f"   {plain(fitting['name'])}   "
        display = simple.Show(text, view)
        display.TextPropMode, display.BillboardPosition = "Billboard 3D Text", fitting["at"]
        display.FontSize, display.Color = 20, rgb(INK)
        display.Justification = "Right" if is_left else "Left"


def show_surfaces(view: Proxy) -> None:
    lfl, limit = SCENE["lfl_vol_pct"], SCENE["exposure_vol_pct"]
    levels = []
    if lfl:
        levels.append(("lfl", "LFL", lfl, FLAMMABLE_COLOUR if limit else LFL_COLOUR, 0.75))
    # A run that release 0.1.0 began has no such series.
    if limit and (FOLDER / "exposure_limit.pvd").exists():
        levels.append(("exposure_limit", "Exposure limit", limit, LFL_COLOUR, 0.45))
    elif lfl:
        levels.append(("half_lfl", "0.5 LFL", 0.5 * lfl, HALF_LFL_COLOUR, 0.45))
    for row, (file, name, level, colour, opacity) in enumerate(levels):
        series = simple.PVDReader(registrationName=name, FileName=str(FOLDER / f"{file}.pvd"))
        show(series, view, colour, opacity, rank=2 - row)
        key = simple.Text(registrationName=f"key to {name}")
        key.Text = f"{name} surface, {level:.3g} vol %"
        write(key, view, [0.02, 0.08 - 0.045 * row], 20, colour).Bold = 1


def show_slice(fields: Proxy, view: Proxy) -> None:
    """An upright slice along the room through the first leak, and its legend."""
    size, cell = SCENE["size"], SCENE["cell"]
    leaks = [fitting["at"] for fitting in SCENE["fittings"] if fitting["kind"] == "leak"]
    through = leaks[0] if leaks else [side / 2 for side in size]
    across = 1 if size[0] >= size[1] else 0
    cut = simple.Slice(registrationName="slice", Input=fields)
    # At the back of the leak's cell, so that the slice does not hide the jet.
    layer = min(through[across], size[across] - cell[across] / 2) // cell[across]
    origin = [side / 2 for side in size]
    origin[across] = (layer + (0.99 if TOWARDS[across] < 0 else 0.01)) * cell[across]
    cut.SliceType.Origin = origin
    cut.SliceType.Normal = [float(axis == across) for axis in range(3)]
    display = simple.Show(cut, view)
    display.ColorArrayName = ["CELLS", "vol_pct"]
    display.Ambient, display.Diffuse, display.Opacity = 1, 0, 0.85

    # The report's colours: blues up to half the limit, yellows up to the limit, and then reds.
    limit = SCENE["exposure_vol_pct"] or SCENE["lfl_vol_pct"]
    stops = [(0.001, "#ffffff"), (0.01, "#c6dbef"), (0.1, "#5ba3d0"), (0.499, "#08407e")]
    if limit:
        stops += [(0.5, "#f7d070"), (0.999, HALF_LFL_COLOUR), (1, "#cc4a00"), (4, "#5c1a00")]
    reference = limit or 100
    colours = simple.GetColorTransferFunction("vol_pct")
    colours.AutomaticRescaleRangeMode, colours.ColorSpace = "Never", "RGB"
    colours.RGBPoints = [n for share, colour in stops for n in (share * reference, *rgb(colour))]
    colours.UseLogScale, colours.NumberOfTableValues = 1, 1024
    # Clean air is clear, so that the slice hides little.
    colours.EnableOpacityMapping = 1
    opacities = simple.GetOpacityTransferFunction("vol_pct")
    opacities.Points = [0, 0.1, 0.5, 0, 0.005 * reference, 1, 0.5, 0]
    display.LookupTable = colours
    legend = simple.GetScalarBar(colours, view)
    gas = plain(SCENE["gas"]) if len(SCENE["gas"]) <= LONGEST_GAS_NAME else "the gas"
    legend.Title, legend.ComponentTitle = f"Slice: {gas} (vol %)", ""
    legend.TitleColor = legend.LabelColor = rgb(INK)
    legend.TitleFontSize = legend.LabelFontSize = 18
    legend.Orientation, legend.WindowLocation = "Horizontal", "Any Location"
    legend.Position, legend.ScalarBarLength = [0.47, 0.03], 0.5
    legend.UseCustomLabels, legend.AddRangeLabels = 1, 0
    legend.CustomLabels = [share * reference for share in (0.001, 0.01, 0.1, 0.5, 1)]
    # ParaView 6.1 went from printf's formats to std::format's. Its default shows which it takes.
    label = "{:.3g}" if "{" in str(legend.LabelFormat) else "%.3g"
    legend.AutomaticLabelFormat, legend.LabelFormat = 0, label
    display.SetScalarBarVisibility(view, True)


def aim_camera(view: Proxy) -> None:
    """Fills the picture with the room."""
    size = SCENE["size"]
    right = [-math.sin(TURN), math.cos(TURN), 0]
    up = [-math.cos(TURN) * math.sin(TILT), -math.sin(TURN) * math.sin(TILT), math.cos(TILT)]
    width, height = (sum(abs(line[a]) * size[a] for a in range(3)) for line in (right, up))
    view.CameraParallelProjection, view.CameraViewUp = 1, [0, 0, 1]
    view.CameraFocalPoint = view.CenterOfRotation = [side / 2 for side in size]
    view.CameraPosition = [size[a] / 2 + 3 * max(size) * TOWARDS[a] for a in range(3)]
    view.CameraParallelScale = max(
        0.68 * height, 0.58 * width * view.ViewSize[1] / view.ViewSize[0]
    )


def time_of_peak() -> float:
    """The frame that the report opens at, as each series notes it."""
    collection = ElementTree.parse(FOLDER / SCENE["fields"]).getroot()[0]
    return float(collection.attrib["peak"])


def open_scene(view: Proxy, time: float | None = None) -> None:
    """Builds the view. It opens at `time`, or else at the worst frame."""
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    view.OrientationAxesVisibility, view.UseFXAA = 0, 1
    # The first render would otherwise undo the camera.
    simple.Render(view)
    fields = simple.PVDReader(registrationName="fields", FileName=str(FOLDER / SCENE["fields"]))
    show_room(view)
    show_names(view)
    show_slice(fields, view)
    show_surfaces(view)

    clock = simple.AnnotateTimeFilter(registrationName="time", Input=fields)
    clock.Format = "Time: {time:g} s"
    write(clock, view, [0.02, 0.875], 22)
    # A run that is still going has no summary yet.
    if (FOLDER / "summary.json").exists():
        name = json.loads((FOLDER / "summary.json").read_bytes())["name"]
        title = simple.Text(registrationName="title", Text=plain(name))
        write(title, view, [0.02, 0.925], 30).Bold = 1

    animation = simple.GetAnimationScene()
    animation.UpdateAnimationUsingDataTimeSteps()
    times = list(animation.TimeKeeper.TimestepValues) or [0]
    wanted = time_of_peak() if time is None else time
    animation.AnimationTime = min(times, key=lambda frame: abs(frame - wanted))
    aim_camera(view)
    simple.SetActiveSource(None)
    simple.Render(view)


def main(arguments: list[str]) -> None:
    if not (FOLDER / SCENE["fields"]).exists():
        remedy = "keep view.py in their folder, and open it with --state or File > Load State"
        raise FileNotFoundError(f"there are no results in {FOLDER}; {remedy}")
    view = simple.GetActiveViewOrCreate("RenderView")
    if not arguments:
        open_scene(view)
        return
    view.ViewSize = PICTURE_SIZE
    open_scene(view, float(arguments[1]) if len(arguments) > 1 else None)
    simple.SaveScreenshot(arguments[0], view, ImageResolution=PICTURE_SIZE, CompressionLevel="9")


# Inside ParaView's window, the arguments are ParaView's own.
main(sys.argv[1:] if sys.argv and sys.argv[0].endswith(".py") else [])
