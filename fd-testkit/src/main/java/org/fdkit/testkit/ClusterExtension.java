package org.fdkit.testkit;

import com.google.common.reflect.TypeToken;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.Nodes;
import org.fdkit.spi.Durations;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.platform.commons.support.AnnotationSupport;

/** The extension behind {@link WithCluster}. A test and its before and after methods share one cluster. */
final class ClusterExtension implements ParameterResolver, TestExecutionExceptionHandler {
    static final int DEFAULT_NODES = 3;

    private static final Type SIMULATION = new TypeToken<Simulation<Node>>() {}.getType();
    private static final Type REAL_NODES = new TypeToken<List<Node>>() {}.getType();
    private static final Pattern REPETITION = Pattern.compile("invocation:#(\\d+)]$");

    /** All that was started for one test. JUnit closes it. */
    @SuppressWarnings("deprecation") // Before version 5.13, JUnit closes only a CloseableResource.
    private static final class Started implements AutoCloseable, ExtensionContext.Store.CloseableResource {
        private final List<Simulation<?>> simulations = new ArrayList<>();
        private final List<Node> nodes = new ArrayList<>();
        private final Map<Type, Object> supplied = new HashMap<>();

        @Override
        public void close() {
            nodes.forEach(Node::close);
            simulations.forEach(Simulation::close);
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Type type = parameter.getParameter().getParameterizedType();
        return type.equals(SimulationBuilder.class) || SIMULATION.equals(type) || REAL_NODES.equals(type);
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        Started started = started(context);
        return started.supplied.computeIfAbsent(parameter.getParameter().getParameterizedType(), type -> {
            List<ProcessId> ids = Simulation.ids(size(context));
            if (REAL_NODES.equals(type)) {
                return startRealNodes(ids, started.nodes);
            }
            SimulationBuilder builder = new SimulationBuilder(started.simulations::add)
                    .seed(seed(context))
                    .processes(ids);
            return SIMULATION.equals(type) ? builder.start(node -> node) : builder;
        });
    }

    @Override
    public void handleTestExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
        for (Simulation<?> simulation : started(context).simulations) {
            failure.addSuppressed(new AssertionError("the simulation had seed " + simulation.seed()
                    + " and had run for " + Durations.format(simulation.now())));
        }
        throw failure;
    }

    private static List<Node> startRealNodes(List<ProcessId> ids, List<Node> nodes) {
        String prefix = "mem://" + UUID.randomUUID() + "-";
        for (ProcessId id : ids) {
            NodeBuilder builder = Nodes.builder().id(id.name()).bind(prefix + id);
            ids.forEach(member -> builder.member(member.name(), prefix + member));
            nodes.add(builder.start());
        }
        return List.copyOf(nodes);
    }

    private static Started started(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(ClusterExtension.class, context.getUniqueId()))
                .getOrComputeIfAbsent(Started.class, key -> new Started(), Started.class);
    }

    private static int size(ExtensionContext context) {
        return AnnotationSupport.findAnnotation(context.getElement(), WithCluster.class)
                .map(WithCluster::nodes)
                .or(() -> context.getParent().map(ClusterExtension::size))
                .orElse(DEFAULT_NODES);
    }

    private static long seed(ExtensionContext context) {
        Matcher repetition = REPETITION.matcher(context.getUniqueId());
        return context.getConfigurationParameter("fdkit.seed", Long::valueOf)
                .orElse(repetition.find() ? Long.parseLong(repetition.group(1)) : 1);
    }
}
