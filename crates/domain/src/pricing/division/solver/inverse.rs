//! The inverse of the simplex's basis, kept whole.
//!
//! A piece of a basket has tens of rows and its inverse is mostly zeros, so updating the entries
//! that change costs less than keeping factors.

/// Anything smaller is what rounding left of a zero.
const DUST: f64 = 1e-11;

/// The places that are not zero, and their values.
pub(super) type Sparse = Vec<(usize, f64)>;

/// It has a column for each row of the program, and a row for each place in the basis.
#[derive(Clone, Default)]
pub(super) struct Inverse {
    /// Column by column, each `stride` long.
    entries: Vec<f64>,
    stride: usize,
    size: usize,
    /// The squared length of each row.
    pub lengths: Vec<f64>,
    sum: Vec<f64>,
    /// Entries gone through, for the count of steps.
    work: usize,
}

impl Inverse {
    pub(super) fn identity(size: usize) -> Self {
        let stride = size + size / 4 + 4;
        let mut entries = vec![0.0; stride * stride];
        entries.iter_mut().step_by(stride + 1).take(size).for_each(|entry| *entry = 1.0);
        Self { entries, stride, size, lengths: vec![1.0; size], sum: Vec::new(), work: 0 }
    }

    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.stride..][..self.size]
    }

    pub(super) fn row(&self, place: usize, row: &mut Sparse) {
        row.clear();
        let entries = self.entries[place..].iter().step_by(self.stride).take(self.size);
        row.extend(entries.copied().enumerate().filter(|(_, entry)| *entry != 0.0));
    }

    /// The inverse times a column.
    pub(super) fn times(
        &mut self,
        column: impl Iterator<Item = (usize, f64)>,
        product: &mut Sparse,
    ) {
        self.sum.clear();
        self.sum.resize(self.size, 0.0);
        for (row, by) in column {
            let entries = &self.entries[row * self.stride..][..self.size];
            self.sum.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += by * entry);
            self.work += self.size / 3;
        }
        product.clear();
        product.extend(self.sum.iter().copied().enumerate().filter(|(_, sum)| sum.abs() > DUST));
    }

    /// A row times the inverse.
    pub(super) fn before<'a>(&'a self, row: &'a Sparse) -> impl Iterator<Item = f64> + 'a {
        (0..self.size).map(|column| {
            let entries = self.column(column);
            row.iter().map(|&(place, by)| by * entries[place]).sum()
        })
    }

    /// Puts a variable at `place`. `row` is the inverse's row there, `column` is the inverse times
    /// the variable's column, and `pivot` is where the two cross.
    pub(super) fn exchange(&mut self, place: usize, pivot: f64, row: &Sparse, column: &Sparse) {
        self.work += row.len() * column.len();
        let length: f64 = row.iter().map(|(_, entry)| entry * entry).sum();
        for &(index, entry) in row {
            let entries = &mut self.entries[index * self.stride..][..self.size];
            let scaled = entry / pivot;
            for &(other, by) in column {
                let old = entries[other];
                let new = old - by * scaled;
                entries[other] = if new.abs() > DUST { new } else { 0.0 };
                self.lengths[other] += new * new - old * old;
            }
            entries[place] = scaled;
        }
        self.lengths[place] = length / (pivot * pivot);
    }

    /// Adds a row of the program, with its own slack in the basis. `basic` are its other terms, by
    /// their places.
    pub(super) fn grow(&mut self, basic: &Sparse) {
        if self.size == self.stride {
            let stride = self.stride + self.stride / 2;
            let mut entries = vec![0.0; stride * stride];
            for (column, wider) in entries.chunks_mut(stride).take(self.size).enumerate() {
                wider[..self.size].copy_from_slice(self.column(column));
            }
            (self.entries, self.stride) = (entries, stride);
        }
        let (last, mut length) = (self.size, 1.0);
        for entries in self.entries.chunks_mut(self.stride).take(last) {
            let entry: f64 = basic.iter().map(|&(place, by)| -by * entries[place]).sum();
            entries[last] = if entry.abs() > DUST { entry } else { 0.0 };
            length += entry * entry;
        }
        let diagonal = &mut self.entries[last * self.stride..][..=last];
        diagonal.fill(0.0);
        diagonal[last] = 1.0;
        self.lengths.push(length);
        self.size += 1;
    }

    /// Takes out a row of the program whose slack is at `place`. The last row and the last place
    /// fill the gaps.
    pub(super) fn shrink(&mut self, row: usize, place: usize) {
        let last = self.size - 1;
        self.work += 4 * last;
        self.entries.copy_within(last * self.stride..=last * self.stride + last, row * self.stride);
        for entries in self.entries.chunks_mut(self.stride).take(last) {
            entries[place] = entries[last];
        }
        self.lengths.swap_remove(place);
        self.size = last;
    }
}
