from support.ros import String

from aisman_ros.formats import topics
from aisman_ros.nodes import qos
from aisman_ros.nodes.inputs import SentenceInbox


def test_a_full_queue_keeps_the_newest_and_is_counted(graph):
    node, depth = graph.probe.node, qos.SENSOR_INPUT.depth
    node.on_sim_time = False
    inbox, publisher = SentenceInbox(node), node.create_publisher(String, topics.NMEA, qos.STREAM)
    graph.probe.until(publisher.get_subscription_count, "the inbox")

    def passed_through(count):
        for number in range(count):
            publisher.publish(String(data=str(number)))
        graph.probe.spin(0.5)
        return [int(arrival.message) for arrival in inbox.take(0.0)]

    assert (passed_through(10), inbox.overflows) == (list(range(10)), 0)
    assert (passed_through(depth + 50), inbox.overflows) == (list(range(50, depth + 50)), 1)
