import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.HermiT.model.Atom;
import org.semanticweb.HermiT.model.AtomicConcept;
import org.semanticweb.HermiT.model.Individual;
import org.semanticweb.HermiT.tableau.ReasoningTaskDescription;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.OWLOntology;

/**
 * Runs HermiT's consistency test, for one request after another.
 *
 * <p>A request is one line of tab-separated fields: a limit in seconds of CPU time, an ontology in
 * functional syntax, and any number of probes. A probe is some class assertions, as the words
 * "individual class individual class …"; an individual that starts with "_" has no name.
 *
 * <p>The reply is one line: "inconsistent"; or "consistent" and a digit for each probe, 1 if it
 * makes the ontology inconsistent; or "timeout"; or "error" and a cause; or "stuck", after which
 * the process exits.
 */
public final class Oracle {
    private static final String NAMESPACE = "http://example.org/";

    private volatile Reasoner reasoner;
    private volatile boolean late;

    public static void main(String[] arguments) throws Exception {
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = input.readLine()) != null; ) {
            List<String> fields = List.of(line.split("\t"));
            double limit = Double.parseDouble(fields.get(0));
            String reply = new Oracle().answerInTime(limit, fields.get(1), fields.subList(2, fields.size()));
            System.out.println(reply);
            if (reply.equals("stuck")) {
                Runtime.getRuntime().halt(0);
            }
        }
    }

    /** The limit is on CPU time, so that a busy machine does not put timeouts in the cache. */
    private String answerInTime(double limit, String document, List<String> probes) throws InterruptedException {
        var task = new FutureTask<>(() -> answer(document, probes));
        var worker = new Thread(task);
        worker.start();
        while (worker.isAlive()) {
            worker.join(20);
            double used = ManagementFactory.getThreadMXBean().getThreadCpuTime(worker.getId()) / 1e9;
            if (used > limit + 3) {
                return "stuck";
            }
            if (used > limit && reasoner != null) {
                late = true;
                reasoner.interrupt();
            }
        }
        try {
            return task.get();
        } catch (ExecutionException failure) {
            return late ? "timeout" : "error " + failure.getCause().toString().replaceAll("\\s+", " ");
        }
    }

    /** The ontology becomes clauses once, which costs far more than a test does. */
    private String answer(String document, List<String> probes) throws Exception {
        OWLOntology ontology = OWLManager.createOWLOntologyManager().createOntology();
        new OWLFunctionalSyntaxOWLParser().parse(new StringDocumentSource(document), ontology);
        var configuration = new Configuration();
        // Nothing carries over from one test to the next.
        configuration.blockingSignatureCacheType = Configuration.BlockingSignatureCacheType.NOT_CACHED;
        reasoner = new Reasoner(configuration, ontology);
        try {
            if (!reasoner.isConsistent()) {
                return "inconsistent";
            }
            var reply = new StringBuilder("consistent ");
            for (String probe : probes) {
                reply.append(isConsistentWith(probe.split(" ")) ? '0' : '1');
            }
            return reply.toString();
        } finally {
            reasoner.dispose();
        }
    }

    private boolean isConsistentWith(String[] words) throws TimeoutException {
        if (late) {
            throw new TimeoutException();
        }
        var assertions = new HashSet<Atom>();
        for (int i = 0; i < words.length; i += 2) {
            Individual individual = words[i].startsWith("_")
                    ? Individual.createAnonymous(words[i])
                    : Individual.create(NAMESPACE + words[i].substring(1));
            assertions.add(Atom.create(AtomicConcept.create(NAMESPACE + words[i + 1].substring(1)), individual));
        }
        var description = ReasoningTaskDescription.isABoxSatisfiable();
        return reasoner.getTableau().isSatisfiable(true, false, assertions, null, null, null, null, description);
    }
}
