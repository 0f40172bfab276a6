package org.fdkit.testkit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Supplies a JUnit 5 test, or each test of a class, with a fixed group named a, b, c and so on, and closes it afterwards.
 * The type of the parameter picks the form:
 *
 * <ul>
 *   <li>{@code Simulation<Node>}: simulated nodes with nothing attached;
 *   <li>{@link SimulationBuilder}: the same, still to be adjusted and started;
 *   <li>{@code List<Node>}: real nodes on real threads, which need {@code fd-transport-inmem}.
 * </ul>
 *
 * <p>The seed is 1, or the invocation of a repeated or parameterized test. A failure names it, and the
 * property {@code fdkit.seed} sets it.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@ExtendWith(ClusterExtension.class)
@SuppressWarnings("exports") // Only JUnit needs the extension.
public @interface WithCluster {
    /** Returns the size of the group. */
    int nodes() default ClusterExtension.DEFAULT_NODES;
}
