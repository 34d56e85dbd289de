# The public names. `__init__.py` reads this file to find them.

from mechsynth.building.export import export as export
from mechsynth.formats.design_file import read_solution as read_solution
from mechsynth.formats.design_file import write_solution as write_solution
from mechsynth.formats.reading import read_task as read_task
from mechsynth.search.solution import Solution as Solution
from mechsynth.search.solver import synthesize as synthesize
from mechsynth.search.steering import design_steering as design_steering
from mechsynth.views.animation import save_animation as save_animation
from mechsynth.views.widgets.designer import Designer as Designer
from mechsynth.views.widgets.fourbar import FourBarViewer as FourBarViewer
from mechsynth.views.widgets.steering import SteeringViewer as SteeringViewer
from mechsynth_core.errors import AssemblyError as AssemblyError
from mechsynth_core.errors import InputError as InputError
from mechsynth_core.errors import NoDesignError as NoDesignError
from mechsynth_core.evolution.engine import differential_evolution as differential_evolution
from mechsynth_core.kinematics.fourbar import FourBar as FourBar
from mechsynth_core.kinematics.steering import WattSteering as WattSteering
from mechsynth_core.tasks.design import Design as Design
from mechsynth_core.tasks.objective import Objective as Objective
from mechsynth_core.tasks.task import Task as Task
