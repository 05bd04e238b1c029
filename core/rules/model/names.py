"""What an award file names for the rest of it: its regions, groups of stations and classes of modes."""

from datetime import UTC, tzinfo
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field, PlainValidator, field_validator

from core.radio.countries import country_of, find_country
from core.radio.modes import MODE_CLASSES, adif_mode, mode_class
from core.radio.prefixes import Country
from core.rules.model import values
from core.rules.model.call_areas import Territory, call_area_named
from core.rules.model.errors import UnknownWord, Wrong
from core.rules.model.stations import Stations
from core.rules.model.values import OTHER, Part

_MOST_GROUPS = 100
Label = Annotated[str, Field(max_length=200)]


def _zone(value: Any) -> tzinfo:
    if not isinstance(value, str):
        raise Wrong("expected_text")
    if value.upper() == "UTC":
        return UTC
    from zoneinfo import ZoneInfo, available_timezones

    try:
        return ZoneInfo(value[:60])
    except (KeyError, ValueError, OSError):
        raise UnknownWord("timezone", value, sorted(available_timezones())) from None


def _groups(table: Any) -> dict[str, Stations]:
    if not isinstance(table, dict):
        raise Wrong("expected_table")
    if len(table) > _MOST_GROUPS:
        raise Wrong("too_many", most=_MOST_GROUPS)
    above = values.Vocabulary()  # a group may use the groups above it
    for name, members in table.items():
        try:
            above.groups[name] = values.stations_in(members, above)
        except Wrong as wrong:
            wrong.at = name
            raise
    return above.groups


class Region(Part):
    """Applicants in any of these countries or continents, or with one of these calls; with none of them, everyone."""

    countries: values.Countries = ()
    continents: values.Continents = ()
    but: values.Countries = Field((), alias="except")
    stations: values.StationList | None = None

    @property
    def is_everyone(self) -> bool:
        return self._takes_the_rest and not self.but

    @property
    def is_only_a_list(self) -> bool:
        return self.stations is not None and not (self.countries or self.continents)

    @property
    def reads_calls(self) -> bool:
        """Whether an applicant's country alone doesn't tell if he is in it."""
        return self.stations is not None or bool(self._inside.areas or self._outside.areas)

    @property
    def _takes_the_rest(self) -> bool:
        return self.stations is None and not (self.countries or self.continents)

    @cached_property
    def _inside(self) -> Territory:
        return Territory(self.countries)

    @cached_property
    def _outside(self) -> Territory:
        return Territory(self.but)

    def holds(self, country: Country | None, call: str = "") -> bool:
        if country and self._outside.has(country.prefix, call):
            return False
        if self._takes_the_rest or (self.stations and self.stations.name_for(call)):
            return True
        if country is None:
            return False
        return self._inside.has(country.prefix, call) or country.continent in self.continents


class Names(Part):
    """The part of a file that names things for the rest of it."""

    timezone: Annotated[tzinfo, PlainValidator(_zone)] = UTC
    home: values.HomeCountries = ("SP",)
    groups: Annotated[dict[str, Stations], PlainValidator(_groups)] = Field(default_factory=dict)
    own_regions: dict[Label, Region] = Field({}, alias="regions", max_length=12)
    mode_classes: dict[Label, values.Modes] = Field({}, max_length=30)

    @field_validator("mode_classes")
    @classmethod
    def _in_capitals(cls, classes: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        return {name.upper(): modes for name, modes in classes.items()}

    @cached_property
    def regions(self) -> dict[str, Region]:
        """In the order in which they are tried. The last one holds everyone."""
        if any(region.is_everyone for region in self.own_regions.values()):
            return self.own_regions
        if not all(region.is_only_a_list for region in self.own_regions.values()):
            return self.own_regions | {OTHER: Region.model_construct()}
        # Lists of calls, such as a club's members, leave the usual regions for everyone else.
        regions = dict(self.own_regions)
        for name, region in self._usual_regions().items():
            regions.setdefault(name, region)
        if "DX" in self.own_regions:
            regions[OTHER] = Region.model_construct()
        return regions

    def _usual_regions(self) -> dict[str, Region]:
        home_name = self.home[0]
        area = call_area_named(home_name)
        home = find_country(area.country if area else home_name)
        assert home
        if home_name == home.continent:  # Belarus has the prefix EU
            home_name = home.name
        return {
            home_name: Region.model_construct(countries=self.home),
            home.continent: Region.model_construct(continents=(home.continent,)),
            "DX": Region.model_construct(),
        }

    def region_of(self, call: str) -> str:
        country = country_of(call)
        if self._regions_read_calls:
            return next(name for name, one in self.regions.items() if one.holds(country, call))
        if country not in self._region_by_country:
            self._region_by_country[country] = next(name for name, one in self.regions.items() if one.holds(country))
        return self._region_by_country[country]

    @cached_property
    def _regions_read_calls(self) -> bool:
        return any(region.reads_calls for region in self.regions.values())

    @cached_property
    def _region_by_country(self) -> dict[Country | None, str]:
        return {}

    def class_of(self, mode: str) -> str:
        """The award's class for a mode. The most exact mention of it decides."""
        for name in (mode, adif_mode(mode), mode_class(mode)):
            for own_class, members in self.mode_classes.items():
                if name in members:
                    return own_class
        return mode_class(mode)

    @cached_property
    def classes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*map(self.class_of, MODE_CLASSES), *self.mode_classes]))
