//! Where the air that jets entrain ends up.
//!
//! A jet is traced with the values that cells have at the start of a step. If it draws on a cell so
//! hard that it takes some of the new value, the difference follows the same way as the air did.

/// The air in a stream: `share` times the value of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Route {
    /// Zero is no air at all.
    node: usize,
    share: f64,
}

impl Route {
    pub fn part(self, share: f64) -> Self {
        Self {
            share: self.share * share,
            ..self
        }
    }
}

/// Some cells from which a jet takes a blend. The node's value is the change in that blend.
#[derive(Clone, Copy)]
pub(crate) struct Intake(usize);

impl Intake {
    /// A flow of its air, m³/s.
    pub fn route(self, flow: f64) -> Route {
        Route {
            node: self.0,
            share: flow,
        }
    }
}

#[derive(Default)]
pub(crate) struct Routes {
    /// The earlier nodes that each is the sum of, from node 1 on.
    nodes: Vec<[Route; 2]>,
    /// Each with the cell that it ends in; `None` is outdoors.
    landings: Vec<(Route, Option<usize>)>,
}

impl Routes {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.landings.clear();
    }

    pub fn open(&mut self) -> Intake {
        self.nodes.push(Default::default());
        Intake(self.nodes.len())
    }

    pub fn join(&mut self, first: Route, second: Route) -> Route {
        self.nodes.push([first, second]);
        Route {
            node: self.nodes.len(),
            share: 1.0,
        }
    }

    pub fn land(&mut self, route: Route, cell: Option<usize>) {
        self.landings.push((route, cell));
    }
}

/// Changes in what the intakes take, on their way along the routes.
#[derive(Default)]
pub(crate) struct Changes {
    values: Vec<f64>,
    is_pending: bool,
}

impl Changes {
    pub fn reset(&mut self, routes: &Routes) {
        self.values.clear();
        self.values.resize(routes.nodes.len() + 1, 0.0);
        self.is_pending = false;
    }

    pub fn add(&mut self, intake: Intake, change: f64) {
        self.values[intake.0] += change;
        self.is_pending = true;
    }

    /// Calls `land` with the change in each flow that arrives, m³/s. Returns whether there was any.
    pub fn deliver(&mut self, routes: &Routes, mut land: impl FnMut(Option<usize>, f64)) -> bool {
        if !self.is_pending {
            return false;
        }
        let value = |values: &[f64], route: Route| route.share * values[route.node];
        for (node, &[first, second]) in (1..).zip(&routes.nodes) {
            self.values[node] += value(&self.values, first) + value(&self.values, second);
        }
        for &(route, cell) in &routes.landings {
            if self.values[route.node] != 0.0 {
                land(cell, value(&self.values, route));
            }
        }
        self.reset(routes);
        true
    }
}
