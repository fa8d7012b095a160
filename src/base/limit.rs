//! The limits on everything that can blow up. They count work, never seconds.

/// The largest constant in a tick term.
pub(crate) const MAX_OFFSET: i64 = 1 << 40;

/// How large a construction may grow before it stops with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// States of one automaton.
    pub states: usize,
    /// Decision-diagram nodes of one construction.
    pub nodes: usize,
    /// Gates, delays and unrolled statements of one design.
    pub gates: usize,
    /// Nesting of expressions and of declarations that use one another.
    pub depth: usize,
    /// Conflicts that the SAT solver may spend on one proof or search.
    pub conflicts: usize,
    /// Bits of a word, and of the ports on one side of a design.
    pub width: usize,
    /// Bytes of a file that is read whole.
    pub file_bytes: usize,
    /// Files of one program.
    pub files: usize,
    /// Terms and formulas of all the declarations of a program together. Only an editor sets it.
    pub(crate) program_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            states: 1 << 22,
            nodes: 1 << 24,
            gates: 1 << 22,
            depth: 100_000,
            conflicts: 200_000,
            width: 1 << 16,
            file_bytes: Self::FILE_BYTES,
            files: 1000,
            program_size: usize::MAX,
        }
    }
}

impl Limits {
    /// The default of [`Self::file_bytes`].
    pub const FILE_BYTES: usize = 1 << 28;

    pub(crate) fn get(&self, limit: Limit) -> usize {
        let value = match limit {
            Limit::States => self.states,
            Limit::Nodes => self.nodes,
            Limit::Gates => self.gates,
            Limit::Depth => self.depth,
            Limit::Conflicts => self.conflicts,
            Limit::Width => self.width,
            Limit::FileBytes => self.file_bytes,
            Limit::Files => self.files,
        };
        // Ids are 32 bits wide, and some carry a flag.
        value.min(1 << 30)
    }

    #[inline]
    pub(crate) fn admit(&self, limit: Limit, size: usize) -> Bounded<()> {
        if size > self.get(limit) { Err(limit) } else { Ok(()) }
    }

    /// A fraction of the states and the nodes.
    pub(crate) fn share(&self, fraction: usize) -> Self {
        self.at_most(self.get(Limit::States) / fraction, self.get(Limit::Nodes) / fraction)
    }

    /// These limits, tightened for an attempt that has a fallback.
    pub(crate) fn at_most(&self, states: usize, nodes: usize) -> Self {
        Self { states: self.states.min(states), nodes: self.nodes.min(nodes), ..*self }
    }
}

/// The limit that stopped a construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    States,
    Nodes,
    Gates,
    Depth,
    Conflicts,
    Width,
    FileBytes,
    Files,
}

/// The result of a construction that only a limit can stop.
pub(crate) type Bounded<T> = Result<T, Limit>;

impl Limit {
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::States => "--max-states",
            Self::Nodes => "--max-nodes",
            Self::Gates => "--max-gates",
            Self::Depth => "--max-depth",
            Self::Conflicts => "--max-conflicts",
            Self::Width => "--max-width",
            Self::FileBytes => "--max-file-bytes",
            Self::Files => "--max-files",
        }
    }

    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::States => "states",
            Self::Nodes => "diagram nodes",
            Self::Gates => "gates and delays",
            Self::Depth => "levels of nesting",
            Self::Conflicts => "solver conflicts",
            Self::Width => "bits of width",
            Self::FileBytes => "bytes",
            Self::Files => "files",
        }
    }
}

/// How hard a search tries before it settles for what it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Effort {
    /// One quick pass.
    Low,
    /// What suits daily use.
    #[default]
    Default,
    /// Ten or more times the work.
    High,
}

impl Effort {
    pub(crate) fn pick<T>(self, low: T, default: T, high: T) -> T {
        match self {
            Self::Low => low,
            Self::Default => default,
            Self::High => high,
        }
    }
}

/// The steps that a search may still take.
#[derive(Debug)]
pub(crate) struct Work(pub(crate) usize);

impl Work {
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Bounded<()> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(Limit::Nodes) } else { Ok(()) }
    }

    /// Lets `search` have at most `steps` of what is left.
    pub(crate) fn lend<T>(&mut self, steps: usize, search: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.min(self.0);
        let mut share = Self(lent);
        let result = search(&mut share);
        self.0 -= lent - share.0;
        result
    }
}
