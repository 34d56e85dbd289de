"""Making the design on show follow a change of the brief."""

from contextlib import suppress
from dataclasses import replace

from mechsynth.analysis.verify import find_defects
from mechsynth.designer.state.brief import Brief
from mechsynth.designer.state.step import Offer, Step
from mechsynth.model.bodies import is_actuated
from mechsynth.model.hardware import USUAL_SHAFT
from mechsynth.model.settings import Settings
from mechsynth.model.solution import mechanism_of
from mechsynth.search.following import Following
from mechsynth_core.errors import InputError, NoDesignError


def followed(step: Step, brief: Brief, live: bool = False) -> Step:
    """The step for the next brief. In a `live` drag, the verifier runs only if a limit fails."""
    old, blank = step.shown, Step(brief, payload=step.payload)
    if not len(brief.rows):
        if old and old.design.task.kind == "blank":
            return with_shown(replace(step, brief=brief), adapted(old, brief))
        return blank
    if live and old and (dragged := _dragged_on(old, brief)):
        return replace(with_shown(step, dragged), brief=brief)
    shown, problem, needs_search = old, "", False
    try:
        if old and not _is_of_the_kind(old, brief.settings):
            step, old, shown = blank, None, None
        needs_search = bool(brief.settings and (old or _has_enough_rows(brief)))
        shown = old and adapted(old, brief, live)
    except (InputError, NoDesignError) as error:
        problem = str(error)
    notices = []
    with suppress(InputError):
        if old and old.design.task.drawn is not None and brief.task.drawn is None:
            notices.append("the task is now only these points. The drawing is no longer used")
    offers = with_shown(step, shown).offers
    return Step(brief, shown, offers, needs_search, problem, tuple(notices), step.payload)


def with_shown(step: Step, shown: Offer | None) -> Step:
    """It takes the place of the one that was on show."""
    offers = tuple(shown if shown and each is step.shown else each for each in step.offers)
    return replace(step, shown=shown, offers=offers)


def _dragged_on(old: Offer, brief: Brief) -> Offer | None:
    """The quick way to the next picture of a target's drag, unless a limit stops it."""
    if not (old.is_dragged and old.following and brief.options is old.brief.options):
        return None
    with suppress(InputError, NoDesignError):
        old.following.go_on_to(brief.task)
        design, holds = old.following.roughly()
        if holds:
            return replace(old, design=design, brief=brief)
    return None


def _is_of_the_kind(offer: Offer, settings: Settings) -> bool:
    is_driven_so = is_actuated(offer.design) == bool(settings.actuator)
    is_of_a_task = offer.design.task.kind != "blank"
    is_that_mechanism = settings.mechanism in ("auto", mechanism_of(offer.design))
    return is_driven_so and is_of_a_task and is_that_mechanism


def _has_enough_rows(brief: Brief) -> bool:
    """Two points are a path, but whoever is placing them one by one has more to come."""
    return len(brief.rows) > (2 if brief.task.kind == "path" else 1)


def adapted(old: Offer, brief: Brief, live: bool = False, moved: float = 0.0) -> Offer:
    """`moved` is how far the old design has just been changed by hand."""
    if not len(brief.rows):
        return _checked_again(old, brief)
    settings, berths = _settings_for(old, brief), old.following.berths if old.following else None
    following = Following(
        old.design, brief.task, settings, held=old.held, moved=moved, berths=berths
    )
    new = replace(old, brief=brief, settings=settings, following=following if live else None)
    if live and not old.defects:
        design, holds = following.roughly()
        if holds:
            return replace(new, design=design, is_dragged=True)
    design, defects = following.verified()
    return replace(new, design=design, defects=tuple(defects), is_dragged=False)


def _checked_again(old: Offer, brief: Brief) -> Offer:
    """A linkage without a task has nothing to follow. It may still leave a box, or not stack."""
    names = "kit", "keep_in", "keep_out", "pivots_in"
    settings = replace(old.settings, **{name: getattr(brief.limits, name) for name in names})
    defects = tuple(find_defects(old.design, settings))
    return replace(old, brief=brief, settings=settings, defects=defects)


def _settings_for(old: Offer, brief: Brief) -> Settings:
    settings, kit = brief.settings, brief.settings.kit
    # The search may have had to give up the handle.
    if kit and not kit.shaft and old.settings.kit and old.settings.kit.d_shaft:
        settings = replace(settings, kit=replace(kit, d_shaft=USUAL_SHAFT))
    # It may also have found that only a rocking input does the task.
    if "linkage" not in brief.options and not (old.settings.must_turn or settings.closed):
        aim = brief.options.get("aim", old.settings.aim)
        settings = replace(settings, linkage="any", aim=aim) if old.design.rocking else settings
    return settings
