"""Has Icarus simulate abilene.json, and print its hit ratio and the time of its request loop."""


# Icarus deletes a configuration's globals that are not in capitals, so all else is local.
def configure():
    import json
    import time

    import fnss
    from icarus.execution import CacheHitRatioCollector
    from icarus.registry import register_data_collector, register_topology_factory, register_workload
    from icarus.scenarios import IcnTopology, StationaryWorkload
    from icarus.util import Tree

    with open("abilene.json") as file:
        work = json.load(file)
    routers = sorted({router for link in work["Links"] for router in link})
    measured = {}

    @register_topology_factory("BENCH")
    def abilene(**_):
        topology = fnss.Topology()
        topology.add_edges_from(work["Links"])
        for router in routers:
            fnss.add_stack(topology, router, "router")
            for i in range(work["Consumers"]):
                consumer = f"{router}/{i}"
                topology.add_edge(router, consumer)
                fnss.add_stack(topology, consumer, "receiver")
        topology.add_edge(work["Origin"], "origin")
        fnss.add_stack(topology, "origin", "source")
        fnss.set_weights_constant(topology, 1.0)
        fnss.set_delays_constant(topology, work["DelayMS"], "ms")
        for a, b in topology.edges():
            topology.adj[a][b]["type"] = "internal"
        topology.graph["icr_candidates"] = set(routers)
        return IcnTopology(topology)

    @register_workload("BENCH")
    class TimedWorkload(StationaryWorkload):
        def __iter__(self):
            # The clock starts with the loop, and nothing is added to each request.
            measured["Seconds"] = -time.perf_counter()
            return super().__iter__()

    @register_data_collector("BENCH")
    class Reporter(CacheHitRatioCollector):
        # Icarus calls only the hooks that a collector's own class defines.
        start_session = CacheHitRatioCollector.start_session
        cache_hit = CacheHitRatioCollector.cache_hit
        server_hit = CacheHitRatioCollector.server_hit

        def results(self):
            measured["Seconds"] += time.perf_counter()
            results = super().results()
            print(json.dumps(dict(measured, HitRatio=results["MEAN"], Requests=self.sess_count)))
            return results

    experiment = Tree()
    experiment["topology"]["name"] = "BENCH"
    experiment["workload"] = {
        "name": "BENCH",
        "n_contents": work["Objects"],
        "alpha": work["Zipf"],
        "rate": work["Rate"] * work["Consumers"] * len(routers),
        "n_warmup": work["Warmup"],
        "n_measured": work["Requests"],
        "seed": 1,
    }
    experiment["cache_placement"] = {"name": "UNIFORM", "network_cache": work["Slots"] * len(routers) / work["Objects"]}
    experiment["content_placement"]["name"] = "UNIFORM"
    experiment["cache_policy"]["name"] = "LRU"
    experiment["strategy"]["name"] = "LCE"
    return experiment


EXPERIMENT_QUEUE = [configure()]
DATA_COLLECTORS = ["BENCH"]
PARALLEL_EXECUTION = False
N_REPLICATIONS = 1
RESULTS_FORMAT = "PICKLE"
LOG_LEVEL = "ERROR"
