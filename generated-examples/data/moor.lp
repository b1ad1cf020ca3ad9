% One-way roads that end in a quarry, far from the depot.
Road(gate, ford). Road(ford, ford). Road(ford, cairn). Road(cairn, tarn). Road(tarn, quarry).
Town(tarn). Town(quarry).
Depot(gate).
