//! Mixing by eddies smaller than a cell, and friction on walls.
//!
//! ν = ℓ²·√(S² − N²/Sc): Smagorinsky's viscosity with Lilly's buoyancy term, which turns it off
//! where the Richardson number N²/S² exceeds Sc. The length ℓ is C times the size of a coarse cell,
//! and near a floor or a ceiling no more than Prandtl's κ times the distance from it.

use super::Air;
use super::gaps::Gaps;
use crate::grid::lanes::*;
use crate::grid::{Block, Domain, Field, with_rows};

/// Smagorinsky's constant, as in FDS's version of this model.
const SMAGORINSKY: f64 = 0.2;
/// Von Kármán's constant.
const KARMAN: f64 = 0.41;
/// The eddy viscosity over the eddy diffusivity of gas and heat, as in FDS.
pub(super) const TURBULENT_SCHMIDT: f32 = 0.5;
/// τ/ρ = 0.0246·u²·(ν/(u·y))^¼, from the law u⁺ = 8.3·(y⁺)^(1/7) of Werner and Wengle.
const WALL_FRICTION: f32 = 0.0246;

pub(crate) struct Turbulence {
    /// The molecular viscosity, m²/s.
    pub(super) viscosity: f32,
    /// The same in the wall law. With none, the walls are slippery.
    pub(super) wall_viscosity: f32,
    /// m²/s.
    pub eddy_viscosity: Field,
    /// The part of the wall law that depends on each cell's speed: u^¾, or more if walls are rough.
    pub friction: Field,
    /// The equivalent sand roughness of the walls, m.
    pub roughness: f64,
    /// ℓ², m².
    length_squared: Field,
    gaps: Gaps,
}

/// How fast a wall slows the air in the cell beside it.
#[derive(Clone, Copy)]
pub(super) struct WallLaw {
    turbulent: f32,
    laminar: f32,
}

impl WallLaw {
    /// The shear stress over the momentum of a face, 1/s, from the friction in its two cells.
    #[inline(always)]
    pub fn rate<S: Simd>(self, [low, high]: [Pack<S>; 2]) -> Pack<S> {
        ((low + high) * (0.5 * self.turbulent)).max(self.laminar)
    }
}

impl Turbulence {
    pub fn new(domain: &Domain, viscosity: f64) -> Self {
        let [eddy_viscosity, friction] = domain.layout.work_fields();
        Self {
            viscosity: viscosity as f32,
            wall_viscosity: viscosity as f32,
            eddy_viscosity,
            friction,
            roughness: 0.0,
            length_squared: squared_lengths(domain),
            gaps: Gaps::new(domain),
        }
    }

    /// For a wall across a cell whose width is one over `per_width`.
    pub(super) fn wall_law(&self, per_width: f32) -> WallLaw {
        let viscous_speed = 2.0 * self.wall_viscosity * per_width;
        WallLaw {
            turbulent: WALL_FRICTION * viscous_speed.sqrt().sqrt() * per_width,
            laminar: viscous_speed * per_width,
        }
    }

    pub fn update(&mut self, domain: &Domain, air: &Air) {
        let (roughness, viscosity) = (self.roughness, self.wall_viscosity);
        let outputs = (&mut *self.eddy_viscosity, &mut *self.friction);
        let inputs = Inputs {
            domain,
            air,
            length_squared: &self.length_squared,
        };
        domain.layout.columns(outputs, |column, outputs| {
            with_rows(wider(column.foot).room_around(), |[xy, xz, yz, beneath]| {
                beneath[..column.foot.len].fill(0.0);
                column.climb(
                    outputs,
                    |block, (eddy, speeds): (&mut [f32], &mut [f32])| {
                        let rough = rough_friction(roughness, viscosity, domain, block);
                        let shears = inputs.shears(block, [xy, xz, yz]);
                        vectorised!(mix(block, &inputs, shears, beneath, rough, [eddy, speeds]));
                    },
                )
            })
        });
        self.gaps.stir(
            domain,
            air.buoyancy(),
            TURBULENT_SCHMIDT,
            &mut self.eddy_viscosity,
        );
    }
}

/// What a unit of speed counts for in the smooth wall's law, to give a rough wall's
/// τ/ρ = (κ·u/ln(30·y/k))² (Nikuradse). It hardly depends on y, so a cell's nearest wall serves.
fn rough_friction(roughness: f64, viscosity: f32, domain: &Domain, block: Block) -> f32 {
    if roughness == 0.0 {
        return 0.0;
    }
    let distance = 0.5 * domain.size(block.start).min();
    // Down among the grains the logarithm fails, so it stops at a quarter of their height.
    let drag = (KARMAN / (30.0 * distance / roughness).ln().max(2.0)).powi(2);
    drag as f32 / (WALL_FRICTION * (viscosity / distance as f32).powf(0.25))
}

fn squared_lengths(domain: &Domain) -> Field {
    let (mut lengths, plane) = (domain.layout.field(), domain.layout.strides[2]);
    let is_foot = |&cell: &usize| domain.is_fluid(cell) && !domain.is_open(2, cell);
    for foot in domain.layout.active().filter(is_foot) {
        let cells = std::iter::successors(Some(foot), |&cell| domain.neighbour(cell, 2, true));
        let top = cells.last().unwrap_or(foot);
        let (floor, ceiling) = (domain.layer(foot).bottom, domain.layer(top).top());
        for cell in (foot..=top).step_by(plane) {
            let layer = domain.layer(cell);
            let z = layer.bottom + 0.5 * layer.height;
            let length =
                (SMAGORINSKY * domain.cell_size).min(KARMAN * (z - floor).min(ceiling - z));
            lengths[cell] = (length * length) as f32;
        }
    }
    lengths
}

struct Inputs<'a> {
    domain: &'a Domain,
    air: &'a Air,
    length_squared: &'a [f32],
}

/// A block that also holds the high edge of its last cell.
fn wider(block: Block) -> Block {
    Block {
        len: block.len + LANES,
        ..block
    }
}

impl Inputs<'_> {
    /// The squared shears on the four upright edges of each cell, and on the four at its top.
    fn shears<'a>(&self, block: Block, [xy, xz, yz]: [&'a mut [f32]; 3]) -> [[&'a [f32]; 4]; 2] {
        let [i, j, k] = self.domain.layout.strides;
        let per_gap = self.domain.layer(block.start + k).per_gap;
        let shear = |axes| {
            move |edges, out: &mut [f32]| {
                vectorised!(shear_squared(edges, self, axes, per_gap, out))
            }
        };
        let [near, far] = wider(block).around(j, xy, shear([0, 1]));
        let [left, right] = block.up(k).around(i, xz, shear([0, 2]));
        let [front, back] = block.up(k).around(j, yz, shear([1, 2]));
        [
            [near, &near[i..], far, &far[i..]],
            [left, right, front, back],
        ]
    }
}

/// Shear against a wall is left out: the wall law stands for it.
#[inline(always)]
fn shear_squared<S: Simd>(
    edges: Packed<S>,
    Inputs { domain, air, .. }: &Inputs,
    [a, b]: [usize; 2],
    per_gap: [f32; 3],
    out: &mut [f32],
) {
    let (strides, mut out) = (domain.layout.strides, edges.out(out));
    let [u_below, u] = edges.down(strides[b]).ends(strides[b], &air.velocity[a]);
    let [v_below, v] = edges.down(strides[a]).ends(strides[a], &air.velocity[b]);
    let (is_clear, per_a, per_b) = (edges.of(domain.clear_edges(a, b)), per_gap[a], per_gap[b]);
    for n in 0..edges.count {
        let shear = (u.at(n) - u_below.at(n)).mul_add(per_b, (v.at(n) - v_below.at(n)) * per_a);
        out.set(n, is_clear.keep(n, shear * shear));
    }
}

#[inline(always)]
fn edges_of<S: Simd>(cells: Packed<S>, [a, b, c, d]: [&[f32]; 4]) -> [Packs<'_, S>; 4] {
    [cells.own(a), cells.own(b), cells.own(c), cells.own(d)]
}

/// The eddy viscosity and the friction. S² = 2·Sᵢⱼ·Sᵢⱼ, with each shear term averaged over the four
/// edges that it lives on. `beneath` holds the sum of those at the cells' feet, and is left with
/// that at their tops.
#[inline(always)]
fn mix<S: Simd>(
    cells: Packed<S>,
    inputs: &Inputs,
    [upright, top]: [[&[f32]; 4]; 2],
    beneath: &mut [f32],
    rough: f32,
    [eddy, friction]: [&mut [f32]; 2],
) {
    let (domain, buoyancy) = (inputs.domain, inputs.air.buoyancy());
    let (mut eddy, mut friction) = (cells.out(eddy), cells.out(friction));
    let (upright, top) = (edges_of(cells, upright), edges_of(cells, top));
    let (mut beneath, plane) = (cells.out(beneath), domain.layout.strides[2]);
    let faces = cells.sides(domain.layout.strides, &inputs.air.velocity);
    let (layer, overhead) = (domain.layer(cells.start), domain.layer(cells.start + plane));
    let stretching = layer.per_width.map(|per_metre| 2.0 * per_metre * per_metre);
    for n in 0..cells.count {
        let top = (top[0].at(n) + top[1].at(n)) + (top[2].at(n) + top[3].at(n));
        let upright = (upright[0].at(n) + upright[1].at(n)) + (upright[2].at(n) + upright[3].at(n));
        let mut strain = (upright + top + beneath.replace(n, top)) * 0.25;
        let mut doubled = cells.splat(0.0);
        for ([low, high], stretching) in faces.iter().zip(stretching) {
            let (stretch, twice) = (high.at(n) - low.at(n), high.at(n) + low.at(n));
            strain = (stretch * stretching).mul_add(stretch, strain);
            doubled = twice.mul_add(twice, doubled);
        }
        eddy.set(n, strain);
        friction.set(n, (doubled * 0.25).sqrt());
    }

    let [below, here] = cells.down(plane).ends(plane, buoyancy.values);
    let above = cells.up(plane).of(buoyancy.values);
    let [floor, ceiling] = cells.ends(plane, &domain.open[2]);
    let length_squared = cells.of(inputs.length_squared);
    let damping =
        [layer, overhead].map(|side| buoyancy.scale * side.per_gap[2] / TURBULENT_SCHMIDT);
    for n in 0..cells.count {
        let rise = floor.keep(n, (here.at(n) - below.at(n)) * damping[0])
            + ceiling.keep(n, (above.at(n) - here.at(n)) * damping[1]);
        let mean = rise - floor.keep(n, ceiling.keep(n, rise * 0.5));
        eddy.set(
            n,
            length_squared.at(n) * (eddy.at(n) - mean).max(0.0).sqrt(),
        );
        let speed = friction.at(n);
        friction.set(n, (speed * speed.sqrt()).sqrt().max(speed * rough));
    }
}
