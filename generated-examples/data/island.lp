% The roads of an invented island. A road that runs both ways is two facts.
Road(ashby, brill).     Road(brill, ashby).
Road(brill, cove).      Road(cove, brill).
Road(cove, dunmere).    Road(dunmere, cove).
Road(dunmere, elmstow). Road(elmstow, dunmere).
Road(elmstow, fenwick). Road(fenwick, elmstow).
Road(dunmere, brill).

Town(ashby). Town(cove). Town(dunmere). Town(fenwick).
Depot(cove).
