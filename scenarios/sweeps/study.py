"""A study: its file, and the runs that it multiplies out to."""

import os
from collections.abc import Iterator, Mapping
from itertools import islice, product
from math import prod
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import networkx as nx
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, create_model

from ..common.errors import InputError, OptionError, suggest
from ..common.validation import explain
from ..problems.catalogue import FROZEN_PROBLEMS, PROBLEMS, find_scenario, proper_name
from ..problems.own_program import split_program
from ..problems.scenario import Scenario
from ..running.models import is_own_model, model_name
from ..running.options import OPTIONS, READING, STORING, Options
from ..topologies.families import FAMILIES, family_name
from ..topologies.loading import is_named
from ..topologies.toml_files import read_toml
from .plot_specs import PlotSpec
from .values import Value, told_apart

MAX_RUNS = 1_000_000
_RENAMED = {"graph": "graphs", "variant": "variants", "seed": "seeds"}
_FLAGS_ARE_KEYS = "\nIn a study, a flag such as --max-rounds 9 is the key max_rounds = 9."
_PLAIN = [name for name in OPTIONS if name not in (*_RENAMED, *STORING)]
# A built-in problem's parameter is a key too, as it is a flag.
_SHORT = sorted({name for each in PROBLEMS.values() for name in each.parameters.declared})
_SHORT = [name for name in _SHORT if name not in (*OPTIONS, *_RENAMED)]
_FILE_OPTIONS = [name for name in READING if name != "largest_component"]


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):  # numpy's
        value = value.tolist()
    return value if isinstance(value, list | tuple | range) else [value]


def _seeds(value: Any) -> Any:
    if type(value) is int and not 1 <= value <= MAX_RUNS:
        raise ValueError(f"input should be a count from 1 to {MAX_RUNS:,}, or a list of seeds")
    return list(range(1, value + 1)) if type(value) is int else value


def _tables(value: Any) -> Any:
    """[params] is one table, and [[params]] several."""
    return [value] if isinstance(value, Mapping) else value


Values = Annotated[list[Any], BeforeValidator(_listed), Field(min_length=1)]


class _Axes(BaseModel):
    model_config = ConfigDict(extra="forbid")

    problem: Values
    graphs: Values
    sizes: Annotated[list[int], BeforeValidator(_listed), Field(min_length=1)] | None = None
    variants: Values | None = None
    seeds: Annotated[list[Any], BeforeValidator(_seeds), Field(min_length=1)] = [1]
    vary_graphs: bool = False
    time_limit: float | None = Field(None, gt=0, le=1e8)
    params: Annotated[list[dict[str, Values]], BeforeValidator(_tables), Field(min_length=1)] = [{}]
    plots: list[dict[str, Any]] = []


_OPTION_FIELDS: dict[str, Any] = dict.fromkeys([*_PLAIN, *_SHORT], (Values | None, None))
_StudyFile = create_model("Study", __base__=_Axes, **_OPTION_FIELDS)


class Run(NamedTuple):
    options: Options
    values: dict[str, Value]  # of the parameters
    pool: str  # the graph, less the seed that `vary_graphs` gave it

    @property
    def given(self) -> dict[str, Any]:
        return {name: value.given for name, value in self.values.items()}

    @property
    def stored(self) -> dict[str, Any]:
        contents = {name: value.content for name, value in self.values.items() if value.content}
        return self.options.stored(defaults=False) | ({"contents": contents} if contents else {})


class Study(NamedTuple):
    """Paths in `runs` are as written, and relative to `folder`.

    What the study holds as Python objects is in `objects`, by its option and the name that it got.
    """

    name: str
    folder: Path
    runs: list[Run]
    scenarios: dict[str, Scenario]
    objects: dict[tuple[str, str], Any]
    time_limit: float | None
    plots: list[PlotSpec]


def read_study(source: str | os.PathLike[str] | Mapping[str, Any]) -> Study:
    if isinstance(source, Mapping):
        name, folder, values = "the study", Path(), source
    else:
        name, folder = os.fspath(source), Path(source).parent
        values = read_toml(Path(source))
    try:
        axes = _StudyFile.model_validate(values)
        plots = [PlotSpec.model_validate(plot) for plot in axes.plots]
        study = Study(name, folder, [], {}, {}, axes.time_limit, plots)
        study.runs.extend(_multiply(axes, study))
    except ValidationError as error:
        is_plot = error.title == PlotSpec.__name__
        key, cause = explain(error, (PlotSpec if is_plot else _StudyFile).model_fields)
        key = _RENAMED.get(key, key) if error.title == "Options" else key
        raise InputError(f"{name}: the key {key!r}{' of a plot' * is_plot} {cause}") from None
    except InputError as error:
        raise refusal(name, error) from None
    return study


def refusal(where: str, error: InputError) -> InputError:
    """A run's error, for one who wrote keys and no flags."""
    text = str(error)
    if isinstance(error, OptionError):
        text = f"the key {_RENAMED.get(error.name, error.name)!r} {error.cause}"
    return InputError(f"{where}: {text}" + _FLAGS_ARE_KEYS * (" --" in f" {text}"))


def is_file(spec: str, folder: Path) -> bool:
    return not is_named(spec) or os.path.isfile(folder / spec)


def _multiply(axes: _Axes, study: Study) -> Iterator[Run]:
    """An option or parameter is left out of the runs that have no use for it."""
    lists: dict[str, list[Any]] = {
        name: [_name_for(name, value, study) for value in values]
        for name in _PLAIN
        if (values := getattr(axes, name)) is not None
    }
    params = {name: values for name in _SHORT if (values := getattr(axes, name)) is not None}
    params = ({"variant": axes.variants} if axes.variants else {}) | params
    in_tables = dict.fromkeys(name for table in axes.params for name in table)
    for name in sorted(params.keys() & in_tables):
        raise InputError(f"{name!r} is a key and in [params]: keep one")
    tables = [params | table for table in axes.params]
    listed = {proper_name(problem) for problem in axes.problem if isinstance(problem, str)}
    for problem in axes.problem:
        _add_scenario(problem, study, free={None, *PROBLEMS.keys() - FROZEN_PROBLEMS - listed})
    graphs = [_name_for("graph", graph, study) for graph in axes.graphs]
    graphs = _sized(graphs, axes.sizes, study)
    count = prod(map(len, [study.scenarios, graphs, axes.seeds, *lists.values()]))
    count *= sum(prod(map(len, table.values())) for table in tables)
    if count > MAX_RUNS:
        raise InputError(f"{count:,} runs are past the limit of {MAX_RUNS:,}: split the study")
    varied = [graph for graph in graphs if axes.vary_graphs and _takes_a_seed(graph, study)]
    if axes.vary_graphs and not varied:
        raise InputError("no graph uses the key 'vary_graphs': list a random family with no seed")
    used = set[str]()
    for problem, scenario in study.scenarios.items():
        settings = _settings(scenario, tables, study)
        used.update(f"param.{k}" for k in params | in_tables if scenario.parameters.accepts(k))
        for graph in graphs:
            idle = ["inputs"] * scenario.fixed_inputs
            if ("graph", graph) in study.objects or not is_file(graph, study.folder):
                idle += _FILE_OPTIONS
            mine = {name: values for name, values in lists.items() if name not in idle}
            used.update(mine)
            for picked, chosen in product(settings, _combinations(mine)):
                valid = {name: value.valid for name, value in picked.items()}
                for seed in axes.seeds:
                    spec = f"{graph},seed={seed}" if graph in varied else graph
                    options = Options(
                        problem=problem, graph=spec, params=valid, seed=seed, **chosen
                    )
                    yield Run(options, picked, graph)
    declared = [name for each in study.scenarios.values() for name in each.parameters.declared]
    for name in (name for name in params | in_tables if f"param.{name}" not in used):
        kind = "parameter" if name in in_tables else "key"
        cure = suggest(name, declared, "remove it")
        raise InputError(f"no run uses the {kind} {_RENAMED.get(name, name)!r}: {cure}")
    for name in sorted(lists.keys() - used):
        raise InputError(f"no run uses the key {name!r}: remove it")


def _settings(
    scenario: Scenario, tables: list[dict[str, list[Any]]], study: Study
) -> list[dict[str, Value]]:
    """The values of its parameters that go together. Each is converted here, and only here."""

    def is_for_it(name: str, value: Any) -> bool:
        """A value that no problem offers is for all, so that it is refused."""
        others = (each.offers(name, value) for each in study.scenarios.values())
        return scenario.offers(name, value) or not any(others)

    accepts = scenario.parameters.accepts
    tables = [
        {
            name: [v for v in values if is_for_it(name, v)]
            for name, values in table.items()
            if accepts(name)
        }
        for table in tables
    ]
    # A table is for other problems if all of some list is. With no other, that list is left out.
    tables = [table for table in tables if all(table.values())] or tables
    converted = {
        name: iter(
            told_apart(
                scenario.parameters.named(name), [v for t in tables for v in t.get(name, ())]
            )
        )
        for name in dict.fromkeys(name for table in tables for name in table)
    }
    settings = []
    for table in tables:
        lists = {name: list(islice(converted[name], len(v))) for name, v in table.items() if v}
        for picked in _combinations(lists):
            settings.append({name: value for name, value in picked.items() if value is not None})
            scenario.parameters.require(settings[-1])
    return settings


def _combinations(lists: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def _add_scenario(problem: Any, study: Study, free: set[str | None]) -> None:
    """A user's function takes no built-in's name, unless that is `free`."""
    problem = os.fspath(problem) if isinstance(problem, os.PathLike) else problem
    if isinstance(problem, str) and split_program(problem):
        study.scenarios[problem] = find_scenario(str(study.folder / problem))[1]
        return
    name, scenario = find_scenario(problem)
    if not isinstance(problem, str):
        names = (each for each in _numbered(name) if proper_name(each) in free)
        name = next(each for each in names if each not in study.scenarios)
        study.objects["problem", name] = scenario
    study.scenarios[name] = scenario


def _name_for(option: str, value: Any, study: Study) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if option == "graph" and isinstance(value, nx.Graph):
        return _keep(option, value.name or "networkx graph", value, study)
    if option == "graph" and not isinstance(value, str):
        raise InputError(f"the key 'graphs' cannot hold {value!r}: list names or networkx graphs")
    if option == "inputs" and isinstance(value, Mapping):
        return _keep(option, "dict", value, study)
    if option == "model":
        return _keep(option, value.name, value, study) if is_own_model(value) else model_name(value)
    return value


def _numbered(name: str) -> Iterator[str]:
    return (name if count == 1 else f"{name} {count}" for count in range(1, MAX_RUNS))


def _keep(option: str, name: str, value: Any, study: Study) -> str:
    """A name that nothing else in the study has, and no family."""
    free = next(f"({n})" for n in _numbered(name) if (option, f"({n})") not in study.objects)
    study.objects[option, free] = value
    return free


def _family_keys(spec: str, study: Study) -> list[str] | None:
    """The options that a family is given. None for any other graph."""
    if family_name(spec) is None or is_file(spec, study.folder):
        return None
    return [item.partition("=")[0].strip().lower() for item in spec.partition(":")[2].split(",")]


def _takes_a_seed(spec: str, study: Study) -> bool:
    keys = _family_keys(spec, study)
    return keys is not None and "seed" in {*FAMILIES[family_name(spec) or ""].options} - {*keys}


def _sized(graphs: list[str], sizes: list[int] | None, study: Study) -> list[str]:
    """Each family that names no n comes once for each size."""
    specs = []
    for spec in graphs:
        name, _, rest = spec.partition(":")
        if sizes and "n" not in (_family_keys(spec, study) or ["n"]):
            specs += [f"{name}:n={n}{rest and ','}{rest}" for n in sizes]
        else:
            specs.append(spec)
    if sizes and specs == graphs:
        raise InputError("no graph uses the key 'sizes': list a family with no n, such as \"hubs\"")
    return specs
