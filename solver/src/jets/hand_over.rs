//! Gives a jet's volume, gas and momentum to the cells that it covers.

use super::jet::LONGEST_TRAVEL;
use super::outline::{Outline, Share};
use super::stream::{Fresh, Stream};
use super::tracer::Tracer;
use crate::exchange::Delivery;
use crate::grid::Spot;
use crate::mixture::GAS;

impl Tracer<'_> {
    pub(super) fn hand_over(&mut self, outline: &Outline, stream: &Stream) {
        self.note_landing(stream);
        outline.cover(self.domain, |cell, share| self.give(cell, stream, share));
    }

    /// Adds a flow to a stream from some cells, each with its share.
    pub fn entrain(
        &mut self,
        stream: &mut Stream,
        flow: f64,
        cells: impl Iterator<Item = (usize, f64)>,
    ) {
        let intake = self.exchange.routes.open();
        for (cell, share) in cells {
            self.exchange.draw(intake, flow, (cell, share));
            stream.entrain(flow * share, self.air.load(cell));
        }
        stream.route = (self.exchange.routes).join(stream.route, intake.route(flow));
    }

    /// Gives a stream to the cells around a point.
    pub fn deposit(&mut self, spot: Spot, stream: &Stream) {
        for (cell, weight) in self.domain.spread(spot, 0.0) {
            self.give(cell, stream, Share::even(weight));
        }
    }

    pub(super) fn give(&mut self, cell: usize, stream: &Stream, share: Share) {
        let (flow, carried) = stream.entrained();
        self.exchange.supply(
            cell,
            flow * share.flow,
            carried * share.flow,
            stream.momentum * share.momentum,
        );
        self.deliver(stream, Some(cell), share);
    }

    pub(super) fn release_outdoors(&mut self, stream: &Stream) {
        self.exchange.vented_gas += stream.entrained().1[GAS];
        self.deliver(stream, None, Share::even(1.0));
    }

    /// Notes whether gas has had time to come to a stream's end. None is held back for longer than
    /// a jet lasts.
    pub(super) fn note_landing(&mut self, stream: &Stream) {
        self.traces.has_landed |=
            stream.fresh.is_some() && stream.travel.min(LONGEST_TRAVEL) <= self.swarm.age;
    }

    /// The stream that two make together.
    pub(super) fn join(&mut self, first: &Stream, second: &Stream) -> Stream {
        let fresh = match (first.fresh, second.fresh) {
            (Some(a), Some(b)) => {
                let flow = a.flow + b.flow;
                let (leak, share) = if a.leak == b.leak {
                    (a.leak, a.share + b.share)
                } else {
                    let parts = [(a.leak, a.share), (b.leak, b.share)];
                    let blend = self.exchange.blend(parts, flow);
                    (self.scenario.leaks.len() + blend, 1.0)
                };
                Some(Fresh { leak, share, flow })
            }
            (a, b) => a.or(b),
        };
        let route = self.exchange.routes.join(first.route, second.route);
        first.with(second, fresh, route)
    }

    fn deliver(&mut self, stream: &Stream, cell: Option<usize>, share: Share) {
        (self.exchange.routes).land(stream.route.part(share.flow), cell);
        if let Some(fresh) = stream.fresh {
            self.exchange.deliver(Delivery {
                leak: fresh.leak,
                cell,
                share: fresh.share * share.fresh,
            });
        }
    }
}
