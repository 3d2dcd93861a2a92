"""Read a road network with its trips, from any mix of the forms in which people have them.

A game has three parts: the network, which links of it are tolled, and the trips. `parts` tells
the files apart. The network's form decides the format, and any form of trips goes with any network.

The formats, each of which makes a `RoadMap` (`road_map`):

- `tables`: a table of links, which includes GMNS. Start there. `link_table` reads it, with
  `link_costs` and `units` for the costs, `two_way` and `uses` for who may travel a link, and
  `node_table` for zones.
- `graphml`: a graph as OSMnx saves it, whose edges are read as such a table.
- `tntp`: a TNTP network. The syntax is in `tntp_files`, and that of its links in `tntp_links`.

The other parts:

- `file_kinds` tells what each file is, and `trip_choice` which of several hold trips.
- `tolled_links`: a table that says which links are ours.
- `trips`: the record of one file's trips, which `trip_list`, `trip_matrix`, `omx` and `tntp_trips`
  read. `classes` gives them values of time and toll factors.

`road_format` and `link_table_format` have the options and steps that formats share. `assembly` puts
the trips on the map, with the help of `trip_ends`, `trip_kinds`, `routable_trips` and
`several_tables`. `names` lists the headers that roads accept.

For roads that traffic slows:

- `delay_curves`: the record of the links' curves, which `link_curves` and `tntp_curves` read.
  `free_flow_times` checks that a table's costs are times.
- `congested_assembly` takes the place of `assembly`, with the same help.
- `overload` notes a network that needs all this and was read without, by `free_flow_loading`.
"""
