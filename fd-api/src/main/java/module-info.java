/** The oracles that applications query, and the SPI for transports and algorithms. */
@SuppressWarnings("module") // The modules that share its internals are compiled after it.
module org.fdkit.api {
    requires com.google.common;
    requires org.slf4j;
    requires static transitive org.jspecify;

    exports org.fdkit;
    exports org.fdkit.output;
    exports org.fdkit.problem;
    exports org.fdkit.spi;
    exports org.fdkit.spi.catalog;
    exports org.fdkit.internal to
            org.fdkit.agreement,
            org.fdkit.detectors,
            org.fdkit.node,
            org.fdkit.reductions,
            org.fdkit.testkit;

    uses org.fdkit.spi.catalog.CatalogProvider;
}
