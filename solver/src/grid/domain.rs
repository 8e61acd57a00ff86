//! The room's shape as masks over its cells, faces and edges.

use buildup_mesh::{Axis, Mesh};
use nalgebra::Vector3;

use super::clutter::Clutter;
use super::lanes::{Mask, YES};
use super::layers::{Layer, layers};
use super::{Field, Layout, Zones};

pub(crate) struct Domain {
    pub layout: Layout,
    /// A cell's edges along x and y.
    pub plan: [f64; 2],
    /// One for each plane of the layout.
    pub(super) layers: Vec<Layer>,
    /// The height that thin layers count as having when the step is chosen.
    pub pacing_height: f64,
    pub has_thin_layers: bool,
    /// The mean volume of a cell.
    pub mean_volume: f64,
    /// The side of a cube with the volume of a coarse cell. Thin layers do not shorten it, since
    /// they resolve nothing finer along the ground.
    pub cell_size: f64,
    /// Whether each cell holds air.
    pub fluid: Field<Mask>,
    /// Whether its low face along each axis is open.
    pub open: [Field<Mask>; 3],
    /// See [`Self::clear_edges`]. They are in the order of the axis that they run along.
    clear_edges: [Field<Mask>; 3],
    pub zones: Zones,
    pub clutter: Clutter,
}

impl Domain {
    pub fn new(mesh: &Mesh) -> Self {
        let grid = mesh.grid();
        let layout = Layout::new(grid.counts());
        let mask = |holds: &dyn Fn([usize; 3]) -> bool| {
            let mut mask = layout.field();
            let cells = layout.cells().filter(|&cell| holds(cell));
            cells.for_each(|cell| mask[layout.index(cell)] = YES);
            mask
        };
        let open = Axis::ALL.map(|axis| mask(&|cell| mesh.is_open(axis, cell)));
        let clear_edges = [(1, 2), (0, 2), (0, 1)].map(|(a, b)| {
            let (mut edges, active) = (layout.field::<Mask>(), layout.active());
            let sides = |axis: usize, across: usize| {
                let beside = &open[axis][active.start - layout.strides[across]..];
                open[axis][active.clone()].iter().zip(beside)
            };
            let around = sides(a, b).zip(sides(b, a));
            for (edge, ((p, q), (r, s))) in edges[active.clone()].iter_mut().zip(around) {
                *edge = p & q & r & s;
            }
            edges
        });
        let ([length, width, thickest], (layers, pacing_height)) =
            (grid.widest(), layers(grid, &layout));
        Self {
            layout,
            plan: [length, width],
            has_thin_layers: layers.iter().any(|layer| layer.is_coupled),
            layers,
            pacing_height,
            mean_volume: grid.cell_volume(),
            cell_size: (length * width * thickest.max(pacing_height)).cbrt(),
            fluid: mask(&|cell| mesh.is_fluid(cell)),
            open,
            clear_edges,
            zones: Zones::new(mesh, &layout),
            clutter: Clutter::new(mesh, &layout),
        }
    }

    #[inline(always)]
    pub fn layer(&self, cell: usize) -> &Layer {
        &self.layers[self.layout.plane(cell)]
    }

    /// The layer of a cell, between those below and above it.
    #[inline(always)]
    pub fn layers_around(&self, cell: usize) -> [&Layer; 3] {
        let plane = self.layout.plane(cell);
        [
            &self.layers[plane - 1],
            &self.layers[plane],
            &self.layers[plane + 1],
        ]
    }

    #[inline]
    pub fn volume(&self, cell: usize) -> f64 {
        self.layer(cell).volume
    }

    /// A cell's volume over the mean.
    pub fn weight(&self, cell: usize) -> f64 {
        self.volume(cell) / self.mean_volume
    }

    /// A cell's edges.
    pub fn size(&self, cell: usize) -> Vector3<f64> {
        Vector3::new(self.plan[0], self.plan[1], self.layer(cell).height)
    }

    /// A cell's edges, with a thin layer counted at the pacing height.
    pub fn paced_size(&self, cell: usize) -> Vector3<f64> {
        self.size(cell).sup(&(Vector3::z() * self.pacing_height))
    }

    /// The face on the high or the low side of a cell.
    #[inline]
    pub fn face(&self, cell: usize, axis: usize, high: bool) -> usize {
        if high {
            cell + self.layout.strides[axis]
        } else {
            cell
        }
    }

    #[inline]
    pub fn is_open(&self, axis: usize, face: usize) -> bool {
        self.open[axis][face] == YES
    }

    pub fn is_fluid(&self, cell: usize) -> bool {
        self.fluid[cell] == YES
    }

    /// Whether no wall touches the edge where each cell's low faces along two different axes meet.
    #[inline(always)]
    pub fn clear_edges(&self, a: usize, b: usize) -> &[Mask] {
        &self.clear_edges[3 - a - b]
    }

    /// The cell across a face, if that face is open.
    #[inline]
    pub fn neighbour(&self, cell: usize, axis: usize, high: bool) -> Option<usize> {
        let stride = self.layout.strides[axis];
        self.is_open(axis, self.face(cell, axis, high))
            .then(|| if high { cell + stride } else { cell - stride })
    }

    pub fn centre(&self, index: usize) -> Vector3<f64> {
        let ([i, j, _], layer) = (self.layout.cell(index), self.layer(index));
        let [x, y] = [(i, 0), (j, 1)].map(|(n, axis)| (n as f64 + 0.5) * self.plan[axis]);
        Vector3::new(x, y, layer.bottom + 0.5 * layer.height)
    }
}
