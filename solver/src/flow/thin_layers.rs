//! Diffusion between thin layers, which is implicit so that it does not shorten the step.
//!
//! The unknown is the depth of gas F that crosses each level face. With M the depth of air in a
//! cell and g = D·Δt/Δz, it is g times the difference of the two new values:
//! F = g·(X below + (F below − F)/M below − X above − (F − F above)/M above).

use super::rates::Diffusivity;
use super::{Air, Turbulence};
use crate::grid::lanes::*;
use crate::grid::upright::{Elimination, Equation, NOTHING, Rung, eliminate, substitute};
use crate::grid::{Block, Domain, rows, with_rows};

impl Air {
    /// Completes [`Self::transport`], once the fast cells are corrected.
    pub fn mix_thin_layers(&mut self, domain: &Domain, turbulence: &Turbulence, step: f64) {
        if !domain.has_thin_layers {
            return;
        }
        let warmth = self.warmth.as_mut().map(|warmth| &mut warmth.scalar);
        for scalar in warmth.into_iter().chain([&mut self.gas]) {
            let inputs = Inputs {
                domain,
                surplus: &self.surplus,
                eddy_viscosity: &turbulence.eddy_viscosity,
                molecular: scalar.diffusivity,
                step: step as f32,
            };
            (domain.layout).columns(&mut *scalar.content, |column, mut content| {
                with_rows(column.cells(), |[crossings, ratios]| {
                    let len = column.foot.len;
                    let (mut upwards, mut beneath) = (rows(&mut content), None);
                    let pose_faces = |faces: Block, rung: Rung| {
                        let own = &*upwards.next().expect("a row for each block");
                        let content = [beneath.replace(own).unwrap_or(own), own];
                        if domain.layer(faces.start).is_coupled {
                            vectorised!(pose(faces, &inputs, content, rung));
                        } else {
                            rung.values.fill(0.0);
                        }
                    };
                    eliminate(
                        domain,
                        column,
                        crossings.chunks_mut(len),
                        ratios,
                        pose_faces,
                    );
                    drop(upwards);
                    substitute(domain, column, crossings.chunks_mut(len), ratios);

                    let tops = crossings.chunks(len).skip(1).chain([NOTHING]);
                    let faces = crossings.chunks(len).zip(tops);
                    for ((block, content), faces) in
                        column.blocks().zip(rows(&mut content)).zip(faces)
                    {
                        if domain.layer(block.start).is_coupled {
                            vectorised!(gather(block, domain, faces, content));
                        }
                    }
                })
            });
        }
    }
}

struct Inputs<'a> {
    domain: &'a Domain,
    surplus: &'a [f32],
    eddy_viscosity: &'a [f32],
    molecular: f32,
    step: f32,
}

/// `content` is that below and above the faces.
#[inline(always)]
fn pose<S: Simd>(faces: Packed<S>, inputs: &Inputs, content: [&[f64]; 2], rung: Rung) {
    let (domain, plane) = (inputs.domain, inputs.domain.layout.strides[2]);
    let (below, mut solve) = (faces.down(plane), Elimination::new(faces, rung));
    let (beneath, layer) = (domain.layer(below.start), domain.layer(faces.start));
    let content = [faces.own(content[0]), faces.own(content[1])];
    let (surplus, open) = (below.ends(plane, inputs.surplus), faces.of(&domain.open[2]));
    let eddy = below.ends(plane, inputs.eddy_viscosity);
    let reach = Diffusivity::new(
        eddy,
        inputs.molecular,
        inputs.step * layer.per_implicit_gap(),
    );
    let per_height = [beneath.per_width[2], layer.per_width[2]];
    for n in 0..faces.count {
        let reach = open.keep(n, reach.at(n));
        let [low, high] = [
            reach / (surplus[0].at(n) + 1.0),
            reach / (surplus[1].at(n) + 1.0),
        ];
        let [below, above] = [low * per_height[0], high * per_height[1]];
        let equation = Equation {
            below,
            own: below + above + 1.0,
            above,
            known: low * content[0].at(n) - high * content[1].at(n),
        };
        solve.take(n, equation);
    }
}

#[inline(always)]
fn gather<S: Simd>(
    cells: Packed<S>,
    domain: &Domain,
    faces: (&[f32], &[f32]),
    content: &mut [f64],
) {
    let (low, high, mut content) = (cells.own(faces.0), cells.own(faces.1), cells.out(content));
    let per_height = domain.layer(cells.start).height.recip();
    for n in 0..cells.count {
        content.add(
            n,
            Precise::difference(low.at(n), high.at(n)).times(per_height),
        );
    }
}
