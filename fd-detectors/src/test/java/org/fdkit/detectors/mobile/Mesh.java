package org.fdkit.detectors.mobile;

import static java.time.Duration.ofMillis;

import com.google.common.reflect.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.MessageWriter;
import org.fdkit.spi.Protocol;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;

/** Networks of nodes named a, b, c and so on, which are told of no members. */
final class Mesh {

    private Mesh() {}

    static SimulationBuilder of(int nodes, String links) {
        return Simulation.builder()
                .processes(nodes)
                .openGroup()
                .links(Link.delayed(ofMillis(1), ofMillis(10)))
                .topology(links(links))
                .recording();
    }

    /** Reads chains such as {@code a-b-c} (both ways) and {@code b>c>d} (one way). */
    static BiPredicate<ProcessId, ProcessId> links(String chains) {
        return (from, to) -> chains.contains(from + "-" + to)
                || chains.contains(to + "-" + from)
                || chains.contains(from + ">" + to);
    }

    /** Returns a node whose protocols send only the messages whose kind, their first byte, the filter lets through. */
    static Node filtered(Node node, Predicate<Integer> sends) {
        return Reflection.newProxy(Node.class, (self, method, arguments) -> {
            if (!method.getName().equals("attach")) {
                return call(node, method, arguments);
            }
            @SuppressWarnings("unchecked") // The signature of attach.
            var factory = (Function<Context, Protocol>) arguments[1];
            return node.attach((Channel) arguments[0], context -> factory.apply(filtered(context, sends)));
        });
    }

    private static Context filtered(Context context, Predicate<Integer> sends) {
        return Reflection.newProxy(Context.class, (self, method, arguments) -> {
            boolean dropped = method.getName().startsWith("send")
                    && !sends.test((int) ((MessageWriter) arguments[arguments.length - 1]).toByteArray()[0]);
            return dropped ? null : call(context, method, arguments);
        });
    }

    private static Object call(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }
}
