//! Size abstraction from complexity terms to numeric recurrences.
