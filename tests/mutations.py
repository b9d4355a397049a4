"""Shows that the tests can fail: `python -m tests.mutations [WORD ...]`.

Each mutation breaks one term in a scratch copy of the package, and the tests named beside it must
then go red. Words choose the mutations whose file, text or tests hold one of them.

In the table a file of `solvia_py` is followed by its rows: old text | new text | tests. A test is
named by part of its function's name, a whole file as test_NAME.py, and a deck as SOURCE/ID.
"""

import multiprocessing
import os
import re
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
TABLE = """
elements/truss.py
  (second - first) / 4 | (second - first) / 2 | a_spinning_bar
  [4 / 6, 1 / 6, 1 / 6] | [0, 1, 0] | flaps_once_a_revolution
  load.rise.mean(axis=1) | load.rise[:, 0] | mean_of_its_end_temperatures
  [[2, 1], [1, 2]] | [[1, 2], [2, 1]] | a_spinning_bar
elements/spring.py
  rigid_arm(-half) | rigid_arm(half) | a_shear_spring_between
  (span[apart], tension) | (span[apart], -tension) | a_leaning_bar
  damping, velocities) | damping, -velocities) | reactions_include_the_dashpot
elements/geometric.py
  - (outer + outer.mT) / 2 | - outer * 0 | a_load_above_the_axis a_rigid_zone_and_a_rigid_link
  - turn.mT @ rotary @ turn | + turn.mT @ rotary @ turn | factored_spin_softens
elements/lumping.py
  (1 + tilt / | (1 + 0 * tilt / | hold_the_whole_mass a_free_element_falls
elements/materials.py
  ...ji,...j->...i | ...ij,...j->...i | a_ply_loaded_and_heated
elements/beam/element.py
  = -own.product | = own.product | rotary_inertia_is_that
  5] = own.s_inertia, own.t_inertia | 5] = own.t_inertia, own.s_inertia | rotary_inertia_is_that
  -load.gradient[:, :1] | load.gradient[:, :1] | temperature_and_its_gradients
  forces[:, index] -= | forces[:, index] += | converges_to_hetenyi
  strains + span.free_strain(points) | strains | bows_a_span_between
  0 * force + turning | 0 * force - turning | towards_flat_pitch
elements/beam/member.py
  own.t_centre, -own.s_centre | own.t_centre, own.s_centre | through_the_shear_centre
  own.product / determinant | -own.product / determinant | cosmos/s28
  (1, own.s_area), (2, own.t_area) | (2, own.s_area), (1, own.t_area) | shear_strain_adds
elements/beam/span_loads.py
  carried[..., 5] += | carried[..., 5] -= | a_load_along_s
elements/beam/interior.py
  = -forces[:, :, 2, 1] | = forces[:, :, 2, 1] | shear_along_s_lowers
  = strains[:, :, 1] + self | = self | shear_along_s_lowers
elements/beam/second_order.py
  shear_s / 2, shear_t / 2 | 0, shear_t / 2 | laid_on_its_side
  = -moment_t, -moment_t | = -moment_t, moment_t | laid_on_its_side
  9:12] += offsets[:, 1] | 9:12] -= offsets[:, 1] | a_load_above_the_axis
  + span.free_strain(interior.x) | + 0 | between_two_hinges
  np.cross(turn, zone) | np.cross(zone, turn) | a_leaning_rigid_zone
elements/sections/wagner.py
  (along_t * own.t_inertia - | (-along_t * own.t_inertia - | a_tee_is_stronger
  - along_s * own.s_inertia | + along_s * own.s_inertia | wagners_torque
elements/sections/thin_walled.py
  qs * tt - qt * st | qs * tt + qt * st | test_sections.py
  1 / (2 * width * depth) | 1 / (width * depth) | test_sections.py
  * wall.thickness / self.torsion() | * wall.thickness / self.torsion() / 2 | by_t_over_j
  base / 2 - behind | base / 2 + behind | shear_centres_of_thin
elements/sections/solid.py
  width >= depth | width < depth | the_long_sides
  + 20 * ratio | + 10 * ratio | shear_factors_of_cowper
elements/pipe/element.py
  2 * bending, * | bending, * | a_straight_pipe_is_a_beam
  -load.gradient[:, :1] | load.gradient[:, :1] | a_straight_pipe_is_a_beam a_free_bend_grows
  index, :6] += | index, :6] -= | a_straight_pipe_is_a_beam
elements/pipe/wall.py
  = -torus * | = torus * | stresses_of_lame cosmos/s16 cosmos/s87
  1 + 6 * pressure | 1 + 3 * pressure | the_flexibility_factor
elements/continuum/element.py
  matrix[:, ::2, ::2] += | matrix[:, ::2, ::2] -= | turns_the_nodal_forces a_clamped_disc_as
  @ stress + free | @ stress | every_load_on_every a_ply_loaded
  np.array(density)[rule.layers] | density[0] | its_own_density
elements/continuum/law.py
  first.secant_expansions) | first.secant_expansions[::-1]) | the_temperature_reached
elements/continuum/strains.py
  gradients - mean[:, None] | gradients | constant_strain_leaves
elements/continuum/sides.py
  outward *= data.thickness[:, None, None] | pass | every_load_on_every
elements/shell/element.py
  mixed + mixed.mT | -mixed - mixed.mT | lies_in_its_heavy_layer
  second.mT @ second) | second.mT @ second / 2) | inertia_of_its_thickness
  else self.surface.to_material | else self.surface.to_material.mT | test_laminates.py
  [[0, 2], [2, 1]]] * | [[0, 2], [2, 1]]] * np.eye(2) * | buckling_load_of_a_plate tips_over
  self._turn.mT @ unit | self._turn @ unit | a_turned_ply_swells
  forces += self.rigidity | forces -= self.rigidity | varies_across_one_element
elements/shell/section.py
  [[a, b], [b, d]] | [[a, -b], [-b, d]] | a_bimetal_strip
  moments[1:].ravel() | (moments[1:] * [[0], [1]]).ravel() | a_gradient_curls_layers
elements/shell/shear.py
  growth = 3 * | growth = 2 * | a_tapered_cantilever
  rss, 2 * rrs] | rss, rrs] | the_shear_force_along_y
elements/revolution/shell.py
  twist - (curve_r + curve_s) / 2 * shear | twist | moment_of_sanders
  thickness ** (1 + i + j) | thickness ** (1 + i * j) | a_kinked_shell cosmos/f19
  u_s, u_s, forces[..., 1] | u_s, u_s, forces[..., 0] | a_long_tube_buckles
  thickness ** [0, 1] | thickness ** [0, 0] | a_gradient_through
  -compliance[4, 3] | compliance[4, 3] | find_the_peak_moment
elements/revolution/solid.py
  hand * load.pressure | -hand * load.pressure | a_long_tube_buckles
  np.ix_(_FRAME, _FRAME) | np.ix_([1, 2, 1], [1, 2, 1]) | a_solid_rod_sags a_long_tube_buckles
elements/conduction.py
  self.at, np.zeros(1)) | self.at, np.zeros(1)).mT | turned_orthotropic
  shares.sum(axis=1) / diagonal.sum(axis=1) | 1 + 0 * shares[:, 0] | whole_lumped_capacity
  if extent.is_ring else 1 | if False else 1 | follows_the_logarithm
elements/piezoelectric.py
  free - self._work( | free + self._work( | gives_charge_or_voltage
  @ stress_rotation(axes) | @ stress_rotation(axes.mT) | the_poling_follows
  axes.mT @ material.permittivity @ axes | material.permittivity + 0 * axes | permittivity_turns
  + permittivity @ | - permittivity @ | a_voltage_strains
elements/fluid.py
  - identity[below | - 0 * identity[below | a_tank_on_a_spring
  work -= np | work += np | holds_the_exact_pressure
elements/hierarchic/element.py
  hoop, strains[:, :, 0]) | hoop, 0) | right_on_its_axis
  shares.T @ moments | -shares.T @ moments | curved_elements_leave_no_moment
  - expansion * ( | + expansion * ( | stores_no_strain_energy
solve/loading.py
  [:, 3:] = load.moment_on | [:, 3:] = -load.moment_on | off_its_principal_axes
solve/analyses/frequencies.py
  @ shapes - inertia | @ shapes | the_base_shear_of_a_mode
solve/modes.py
  (structure.mass @ rigid) | (structure.mass.diagonal()[:, None] * rigid) | effective_masses_of
solve/damping.py
  + self.model.rayleigh[1] * | + 0 * | includes_its_rayleigh_damping
  alpha * self.structure.mass | alpha / 2 * self.structure.mass | an_oscillator_follows
solve/analyses/harmonic.py
  np.exp(1j * phases) | np.exp(-1j * phases) | an_oscillator_follows
  * velocities + driving | * velocities - driving | the_transmissibility
  + 1j * damping.hysteretic | - 1j * damping.hysteretic | power_balances_with
solve/analyses/prestressed_frequencies.py
  -(mass @ own + own @ mass) / 2 | -(mass @ own + own @ mass) / 4 | cosmos/f29a
  "spin softening") + points | "spin softening") | factored_spin_softens
  scale * spin_softening | spin_softening | factored_spin_softens
solve/stability/follower.py
  scale / 2 * | scale * | following_pressure_on_a_ring
solve/stability/stressing.py
  nodal - relief | nodal + relief | are_of_second_order
  -forces[slaves] | forces[slaves] | a_rigid_zone_and_a_rigid_link
  moments += np.cross | moments -= np.cross | lateral_torsional_magnification
  bows[overall] - stresses.bows[overall] | bows[overall] | between_two_hinges
solve/inertia_relief.py
  displacements - self._motions | displacements - 0 * self._motions | measured_from_the_centre
solve/reduction/condensation.py
  right -= self._coupling | right += self._coupling | the_factors_alone
solve/fields/conduction.py
  (factors[step + 1] - blend) / share | 0 | a_ramped_temperature a_quenched_slab
  (self.total + storage) @ | self.total @ | a_ramped_temperature
solve/analyses/heat.py
  - block.material.reference_temperature | - 0 | thermal_stress_in_a_tube stress_at_chosen_times
solve/transient/excitation.py
  -(structure.mass @ shaking) | structure.mass @ shaking | ground_motion_gives_relative
solve/transient/systems.py
  np.c_[forces, of_v, of_a] | np.c_[forces, of_v, 0 * of_a] | moving_the_support_equals
  displacement - viscous @ velocity) | displacement) | resists_an_initial_velocity
solve/transient/superposition.py
  2 * options.ratios | options.ratios | free_decay_from
  displacement + viscous @ velocity | displacement | resists_an_initial_velocity
  static - shapes @ | static - 0 * shapes @ | the_static_correction_restores
solve/analyses/statics.py
  loading.forces - internal(displacements) | loading.forces | enercalc/a11
solve/analyses/buckling.py
  total.plus(-1, self.constant) | total | constant_loads_are_not
  each + factor * (loaded[index] - each) | each + loaded[index] | a_mode_inside_one_element
solve/analyses/guyan_frequencies.py
  static + slaves.basis | static - slaves.basis | the_inertia_of_the_slaves
  0, 2 * eigenvalues | 0, eigenvalues | rayleighs_quotient frequencies_fall_towards
solve/analyses/cyclic_frequencies.py
  back @ arm] | -back @ arm] | rotations_about_the_origin
  np.sqrt(self._copies / sector.count) | np.sqrt(1 / sector.count) | modes_are_those_of_the_whole
solve/analyses/piezoelectric_frequencies.py
  @ motions + self.field | @ motions - self.field | a_bar_held_at_one_end
solve/analyses/fourier_buckling.py
  Pencil(elastic + constant | Pencil(elastic - constant | constant_loads_use_up
solve/fourier/loading.py
  [harmonic] + 1j * | [harmonic] - 1j * | a_force_on_any_meridian
  np.array([1, 2, 2]) | np.array([1, 2, 1]) | pulls_only_on_what
solve/stability/states.py
  -= condensed.held_forces | += condensed.held_forces | a_uniform_load_on_a_beam_column
  clearance + thrusts | clearance - thrusts | a_slack_member_returns a_fan_of_bars a_gap_acts_only
  reactions -= contacts | reactions += contacts | a_stiff_footing_lifts
solve/stability/contacts.py
  (-sense, MemberLoad | (sense, MemberLoad | a_stiff_footing_lifts a_weightless_beam
  * engaged * ( | * ( | a_slack_brace_carries
solve/p_method/estimate.py
  both + second * | both + 0 * | the_estimate_holds_at_a_crack
post/commands/dynamics/spectra.py
  command["FACTOR"] * _acc | _acc | test_spectra.py
  gamma**2 * acc | gamma * acc | a_rigid_body_has_a_base_shear each_listed_result
post/commands/listings/combinations.py
  _one_in_full(0.4) | _one_in_full(0.3) | directions_combine
  part.factor * part.response | part.response | solvia/a102 test_combinations
post/commands/dynamics/harmonic.py
  + 2j * damping | - 2j * damping | equal_the_direct_solution
  np.exp(1j * np.radians | np.exp(-1j * np.radians | equal_the_direct_solution
post/dynamics/spectra.py
  own + ratio * other | other + ratio * own | under_white_noise
  + 2 / duration | + 1 / duration | the_double_sum_halves
  CLOSE = 1.1 | CLOSE = 1.2 | up_to_ten_percent
post/responses.py
  -values, values) | values, values) | act_both_ways
post/dynamics/oscillator.py
  zi=[new * base[0]] | zi=[0j] | does_not_start_at_zero
post/dynamics/power.py
  + beta * elastic | + beta * own | power_balances_with
  * omega**2 / 4 | * omega**2 / 2 | power_balances_with an_oscillator_follows solvia/a86
post/views/tensors.py
  principal_values(tensor / ANGLES) | principal_values(tensor) | the_principal_strains_of
  tensor / shear) * shear | tensor) | the_principal_strains_of
post/views/beam.py
  + 3 * shear | + 4 * shear | torque_alone_gives
post/views/pipe.py
  3 * (share * torsion) | 4 * (share * torsion) | torque_alone_gives
post/fracture/integral.py
  traces[0] * b.swelling_slope - | traces[0] * b.swelling_slope + | agree_under_every_load
  found[:, 1:] -= | found[:, 1:] += | agree_under_every_load
  source = traces[0] | source = -traces[0] | opens_nothing
design/steel/flexure.py
  0.078 * j * (Lb / shape | 0.087 * j * (Lb / shape | test_steel.py
  min(shape.Zy, 1.6 * shape.Sy) | shape.Zy | weak_moment_of_a_channel
design/steel/shear.py
  1.51 / x**2 | 1.51 / x | test_steel.py
design/steel/axial.py
  0.75 * steel.Fu | 0.9 * steel.Fu | test_steel.py
  hypot(about_y, one / 2) | hypot(about_y, one) | slipping_connectors
design/concrete/flexure.py
  fsc -= stress | fsc += stress | on_every_branch
design/concrete/shear.py
  (500, | (2000, | changes_the_share_of_concrete
design/concrete/slenderness.py
  / spread / (1 + beta_d) | / spread | the_magnifier
"""


class Mutation(NamedTuple):
    file: str
    old: str
    new: str
    tests: str


def mutations():
    for part in re.split(r"\n(?=\S)", TABLE.strip()):
        file, *rows = part.splitlines()
        yield from (Mutation(file, *row.strip().split(" | ")) for row in rows)


@cache
def _test_functions():
    return [
        (path, name)
        for path in sorted(ROOT.glob("tests/**/test_*.py"))
        for name in re.findall(r"^def (test_\w+)", path.read_text(), re.MULTILINE)
    ]


def targets(name):
    """The decks, test files or test functions that one name in the table stands for."""
    if "/" in name:
        return [str(path) for path in sorted(ROOT.glob(f"decks/{name}-*.in"))]
    if name.endswith(".py"):
        return [str(path) for path in ROOT.glob(f"tests/**/{name}")]
    return [f"{path}::{function}" for path, function in _test_functions() if name in function]


def _run(scratch, names):
    """Runs in a process of its own, and exits with 1 if a test or a deck fails."""
    log = os.open(scratch / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(log, 1)
    os.dup2(log, 2)
    os.environ["COLUMNS"] = "200"  # or pytest leaves out why a test failed
    sys.path.insert(0, str(scratch))
    import pytest

    from solvia_py import cli

    assert Path(cli.__file__).is_relative_to(scratch)
    found = sorted({target for name in names for target in targets(name)})
    decks = [target for target in found if target.endswith(".in")]
    if tests := [target for target in found if target not in decks]:
        options = ["-xq", "--tb=line", "-p", "no:cacheprovider", "--disable-plugin-autoload"]
        if status := pytest.main([*options, *tests]):
            sys.exit(status)
    if decks:
        cli.commands()(["verify", *decks])


def _outcome(scratch, names):
    """The exit status, and the lines that say what failed."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["scipy.sparse.linalg", "h5py", "hypothesis", "pytest"])
    process = context.Process(target=_run, args=(scratch, names))
    process.start()
    process.join()
    return process.exitcode, re.findall(r"^FAIL.*", (scratch / "log").read_text(), re.MULTILINE)


def _rewrite(path, source):
    path.write_text(source)
    # Python would take the compiled file for current within the same second.
    for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
        compiled.unlink()


def _is_caught(scratch, mutation):
    path = scratch / "solvia_py" / mutation.file
    source = path.read_text()
    assert source.count(mutation.old) == 1, mutation
    _rewrite(path, source.replace(mutation.old, mutation.new))
    status, failures = _outcome(scratch, mutation.tests.split())
    _rewrite(path, source)
    caught = status == 1 and bool(failures)
    verdict = "caught" if caught else "BROKEN" if status else "SURVIVED"
    print(f"{verdict:9}{mutation.file}: {mutation.old}", *failures[:1], sep="\n    ", flush=True)
    return caught


def main(words):
    chosen = [each for each in mutations() if any(word in " ".join(each) for word in words or [""])]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for name in ("solvia_py", "grammars"):
            shutil.copytree(ROOT / name, scratch / name)
        caught = sum(_is_caught(scratch, each) for each in chosen)
        # A test that fails anyway proves nothing.
        status, failures = _outcome(scratch, [n for each in chosen for n in each.tests.split()])
    print(f"{caught} of {len(chosen)} mutations caught")
    if status:
        print("but the tests fail without any mutation", *failures, sep="\n    ")
    return int(bool(status) or not chosen or caught < len(chosen))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
