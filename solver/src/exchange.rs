//! What the sub-grid models take from cells and give to them.
//!
//! Jets, pools, openings and fans all act on the grid through this one ledger. Flows are molar,
//! written as m³/s at the room's starting state.

use nalgebra::Vector3;

use crate::grid::{Domain, Field};
use crate::mixture::{GAS, Load};
use crate::routes::{Intake, Routes};

/// One cell's dealings with the sub-grid models.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub cell: usize,
    /// The flow taken out, with the cell's own mixture and velocity.
    pub drain: f64,
    /// The part of that which goes through vents, and not into jets.
    pub vented: f64,
    /// The flow put in, not counting fresh gas from leaks.
    pub supply: f64,
    /// The part of that which comes through vents, and not from jets.
    pub admitted: f64,
    /// What the supply carries.
    pub carried: Load,
    /// The momentum put in, per axis, towards the low and the high face, m⁴/s².
    pub push: [[f64; 2]; 3],
    /// The places of the latest delivery to this cell, and of the latest flow out of it.
    latest_delivery: Option<usize>,
    latest_outflow: Option<usize>,
}

/// A share of one leak's gas, whose amount is settled once the length of the step is known.
#[derive(Clone, Copy)]
pub(crate) struct Delivery {
    /// The leak. The numbers past the last leak stand for the blends, in order.
    pub leak: usize,
    /// Where it goes; `None` is straight outdoors.
    pub cell: Option<usize>,
    pub share: f64,
}

/// The gas of two jets that have become one.
struct Blend {
    /// Each a leak or an earlier blend, and the share of its gas.
    parts: [(usize, f64); 2],
    flow: Load,
}

/// A flow out of a cell through a vent.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    pub from: usize,
    /// `None` is outdoors.
    pub to: Option<usize>,
    pub flow: f64,
}

/// Where a flow out of a cell goes.
#[derive(Clone, Copy)]
pub(crate) enum Outlet {
    /// To a cell, or outdoors.
    Place(Option<usize>),
    /// Into a jet, which takes this flow in all from that intake.
    Jet(Intake, f64),
}

struct Outflow {
    from: usize,
    to: Outlet,
    flow: f64,
    /// The place of the one before it from the same cell.
    earlier: Option<usize>,
}

pub(crate) struct Exchange {
    /// One more than each cell's place in `entries`, and zero for the rest.
    slots: Field<u32>,
    pub entries: Vec<Entry>,
    deliveries: Vec<Delivery>,
    blends: Vec<Blend>,
    outflows: Vec<Outflow>,
    pub routes: Routes,
    /// The flow of gas from cells to outdoors.
    pub vented_gas: f64,
}

impl Exchange {
    pub fn new(domain: &Domain) -> Self {
        Self {
            slots: domain.layout.field(),
            entries: Vec::new(),
            deliveries: Vec::new(),
            blends: Vec::new(),
            outflows: Vec::new(),
            routes: Routes::default(),
            vented_gas: 0.0,
        }
    }

    /// Like [`Self::clear`], and leaves the entries that there were in `spent`.
    pub fn retire(&mut self, spent: &mut Vec<Entry>) {
        spent.clear();
        std::mem::swap(spent, &mut self.entries);
        spent.iter().for_each(|entry| self.slots[entry.cell] = 0);
        self.clear();
    }

    pub fn clear(&mut self) {
        for entry in self.entries.drain(..) {
            self.slots[entry.cell] = 0;
        }
        self.deliveries.clear();
        self.blends.clear();
        self.outflows.clear();
        self.routes.clear();
        self.vented_gas = 0.0;
    }

    /// Drains a cell of its share of the flow that a jet takes from an intake.
    pub fn draw(&mut self, intake: Intake, flow: f64, (cell, share): (usize, f64)) {
        self.drain(cell, Outlet::Jet(intake, flow), flow * share);
    }

    /// Drains a cell through a vent. The caller books what arrives.
    pub fn vent(&mut self, Transfer { from, to, flow }: Transfer) {
        self.drain(from, Outlet::Place(to), flow).vented += flow;
    }

    fn drain(&mut self, from: usize, to: Outlet, flow: f64) -> &mut Entry {
        let slot = self.slot(from);
        let entry = &mut self.entries[slot];
        let earlier = entry.latest_outflow.replace(self.outflows.len());
        self.outflows.push(Outflow {
            from,
            to,
            flow,
            earlier,
        });
        entry.drain += flow;
        entry
    }

    /// The flows out of a cell. Those into jets are many, and may be left out unless they are wanted.
    pub fn outflows(&self, cell: usize, with_jets: bool) -> impl Iterator<Item = (Outlet, f64)> {
        let entry = (self.slots[cell].checked_sub(1)).map(|slot| &self.entries[slot as usize]);
        let wanted = entry.filter(|entry| with_jets || entry.vented > 0.0);
        let latest = wanted.and_then(|entry| entry.latest_outflow);
        std::iter::successors(latest, |&place| self.outflows[place].earlier)
            .map(|place| (self.outflows[place].to, self.outflows[place].flow))
    }

    pub fn transfers(&self) -> impl Iterator<Item = Transfer> {
        let transfer = |&Outflow { from, to, flow, .. }: &Outflow| match to {
            Outlet::Place(to) => Some(Transfer { from, to, flow }),
            Outlet::Jet(..) => None,
        };
        self.outflows.iter().filter_map(transfer)
    }

    pub fn supply(&mut self, cell: usize, flow: f64, carried: Load, momentum: Vector3<f64>) {
        let entry = self.entry(cell);
        entry.supply += flow;
        entry.carried += carried;
        for (push, &along) in entry.push.iter_mut().zip(&momentum) {
            push[usize::from(along > 0.0)] += along;
        }
    }

    /// Supplies a cell through a vent.
    pub fn admit(&mut self, cell: usize, flow: f64, carried: Load, momentum: Vector3<f64>) {
        self.supply(cell, flow, carried, momentum);
        self.entry(cell).admitted += flow;
    }

    pub fn deliver(&mut self, delivery: Delivery) {
        if let Some(cell) = delivery.cell {
            let (next, latest) = (self.deliveries.len(), self.entry(cell).latest_delivery);
            if let Some(latest) =
                latest.filter(|&latest| self.deliveries[latest].leak == delivery.leak)
            {
                self.deliveries[latest].share += delivery.share;
                return;
            }
            self.entry(cell).latest_delivery = Some(next);
        }
        self.deliveries.push(delivery);
    }

    /// Makes a blend that is expected to have this flow, and returns its place among the blends.
    pub fn blend(&mut self, parts: [(usize, f64); 2], flow: Load) -> usize {
        self.blends.push(Blend { parts, flow });
        self.blends.len() - 1
    }

    /// Brings the blends into line with the leaks' settled flows.
    pub fn settle(&mut self, leak_flows: &[Load]) {
        for blend in 0..self.blends.len() {
            let part = |(leak, share): (usize, f64)| share * self.flow_of(leak, leak_flows);
            self.blends[blend].flow = self.blends[blend].parts.map(part).iter().sum();
        }
    }

    fn flow_of(&self, leak: usize, leak_flows: &[Load]) -> Load {
        match leak.checked_sub(leak_flows.len()) {
            Some(blend) => self.blends[blend].flow,
            None => leak_flows[leak],
        }
    }

    #[inline]
    fn entry(&mut self, cell: usize) -> &mut Entry {
        let slot = self.slot(cell);
        &mut self.entries[slot]
    }

    /// A cell's place in `entries`, which it is given if it has none.
    #[inline]
    fn slot(&mut self, cell: usize) -> usize {
        let slot = &mut self.slots[cell];
        if *slot == 0 {
            self.entries.push(Entry {
                cell,
                ..Entry::default()
            });
            *slot = self.entries.len() as u32;
        }
        *slot as usize - 1
    }

    /// The net flow into cells, given each leak's flow. A cell may come up more than once.
    pub fn net_inflows<'a>(
        &'a self,
        leak_flows: &'a [Load],
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let mixed = self
            .entries
            .iter()
            .map(|entry| (entry.cell, entry.supply - entry.drain));
        let fresh = self.fresh_gas(leak_flows);
        mixed.chain(fresh.map(|(cell, fresh)| (cell, fresh[GAS])))
    }

    /// The flow of pure gas and its warmth into cells, given each leak's flow.
    pub fn fresh_gas<'a>(
        &'a self,
        leak_flows: &'a [Load],
    ) -> impl Iterator<Item = (usize, Load)> + 'a {
        let indoors =
            |to: &Delivery| Some((to.cell?, to.share * self.flow_of(to.leak, leak_flows)));
        self.deliveries.iter().filter_map(indoors)
    }

    /// The flow of gas to outdoors, given each leak's flow.
    pub fn gas_to_outdoors(&self, leak_flows: &[Load]) -> f64 {
        let direct = self.deliveries.iter().filter(|to| to.cell.is_none());
        let flow = |to: &Delivery| to.share * self.flow_of(to.leak, leak_flows)[GAS];
        self.vented_gas + direct.map(flow).sum::<f64>()
    }
}
