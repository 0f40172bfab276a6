package org.fdkit.testkit.sweep;

import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;

/** Catalog entries made for the sweep's own tests. */
final class Entries {
    private Entries() {}

    static Algorithm.Builder entry(String id) {
        return Algorithm.builder(id, Algorithm.Kind.REDUCTION)
                .summary("A test.")
                .cost(Load.QUADRATIC, "None.")
                .reference("None.");
    }

    /** Returns an entry that passes its input off as another class. Both may use k, which is below n. */
    static Algorithm.Builder relabelling(String from, String to) {
        return entry("relabel")
                .parameter(Parameter.ranged("k", "The subscript.", arguments -> 1, arguments -> arguments.nodes() - 1))
                .gives(term(to), term(from));
    }

    static Algorithm passingOn(Algorithm.Builder entry) {
        return entry.build((node, arguments) -> arguments.input(0, Object.class));
    }

    private static ClassTerm term(String id) {
        return id.matches(".*(-k|lk)") ? ClassTerm.of(id, "k") : ClassTerm.of(id);
    }
}
