//! Branch and bound: x = 2.25 becomes two smaller problems, with x ≤ 2 and with x ≥ 3.
//!
//! The search dives down one side until it meets an answer or a dead end, and then takes up the
//! waiting branch that promises most. A tree that grows large is begun again, since its best answer
//! and its experience now make a smaller one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::branching::{Branch, Experience};
use super::relaxation::Bounds;
use super::search::{OutOfSteps, Search};

/// Goes on until nothing better than the search's best answer is left.
pub(super) fn exhaust(search: &mut Search<'_>) -> Result<(), OutOfSteps> {
    let mut experience = Experience::default();
    let mut patience = 100;
    while search.tighten()? {
        let (nodes, waiting) = (Vec::new(), BinaryHeap::new());
        if (Tree { search, experience: &mut experience, nodes, waiting }).grow(patience)? {
            break;
        }
        patience *= 4;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Node {
    parent: Option<usize>,
    branch: Branch,
    /// The sum before the branch.
    promise: f64,
}

struct Tree<'a, 'b> {
    search: &'a mut Search<'b>,
    experience: &'a mut Experience,
    nodes: Vec<Node>,
    /// The most promising first, and then the oldest.
    waiting: BinaryHeap<(u64, Reverse<usize>)>,
}

impl Tree<'_, '_> {
    /// True if every branch has been followed. False if, after `patience` nodes, it has gone back
    /// to the root.
    fn grow(mut self, patience: usize) -> Result<bool, OutOfSteps> {
        let (root, ceiling) = (self.search.lp.bounds(), self.search.ceiling());
        let (mut open, first_goal) = (root.clone(), self.search.goal);
        let mut narrowed_for = None;
        self.dive(None)?;
        while let Some((_, Reverse(node))) = self.waiting.pop() {
            let goal = self.search.goal;
            if let Some(ceiling) = ceiling.as_ref().filter(|_| narrowed_for != Some(goal)) {
                if ceiling.is_below(goal) {
                    break;
                }
                (open, narrowed_for) = (root.clone(), Some(goal));
                ceiling.narrow(goal, &mut open);
            }
            if self.nodes.len() > patience && goal > first_goal {
                self.search.lp.set_all_bounds(&open);
                return Ok(false);
            }
            if self.go_to(node, open.clone()) && self.solve(node)? {
                self.dive(Some(node))?;
            }
        }
        Ok(true)
    }

    fn dive(&mut self, mut parent: Option<usize>) -> Result<(), OutOfSteps> {
        let first = self.nodes.len();
        while let Some(branch) = self.experience.choose(self.search) {
            let (promise, node) = (self.search.lp.sum, self.nodes.len());
            let is_repeat = |earlier: &&Node| earlier.branch.variable == branch.variable;
            let repeats = self.nodes[first..].iter().step_by(2).filter(is_repeat).count();
            self.nodes.extend([branch, branch.opposite()].map(|branch| Node {
                parent,
                branch,
                promise,
            }));
            self.put_off(node + 1);
            // With a million units, a dive can chase one fraction from variable to variable, a
            // unit at a time, when the answer is a step to the side.
            if repeats >= 2 {
                self.put_off(node);
                break;
            }
            branch.take(&mut self.search.lp);
            if !self.solve(node)? {
                break;
            }
            parent = Some(node);
        }
        Ok(())
    }

    fn put_off(&mut self, node: usize) {
        // The bits of a positive float rise with it. The last few are noise.
        self.waiting.push((self.nodes[node].promise.max(0.0).to_bits() >> 8, Reverse(node)));
    }

    /// Sets the bounds of a node. False if they leave no room.
    fn go_to(&mut self, node: usize, mut bounds: Vec<Bounds>) -> bool {
        self.search.steps.take(bounds.len() / 4);
        for node in std::iter::successors(Some(node), |&node| self.nodes[node].parent) {
            let branch = self.nodes[node].branch;
            let (least, most) = branch.within(bounds[branch.variable]);
            self.search.steps.take(1);
            if least > most {
                return false;
            }
            bounds[branch.variable] = (least, most);
        }
        self.search.lp.set_all_bounds(&bounds);
        true
    }

    fn solve(&mut self, node: usize) -> Result<bool, OutOfSteps> {
        let is_open = self.search.solve()?;
        let Node { branch, promise, .. } = self.nodes[node];
        self.experience.note(branch, promise - self.search.lp.sum);
        Ok(is_open)
    }
}
