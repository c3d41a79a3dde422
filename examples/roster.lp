\ Two people on each day, and nobody on more than two days.
Minimize
 shifts: ana_mon + ana_tue + ana_wed + ben_mon + ben_tue + ben_wed + cy_mon + cy_tue + cy_wed
Subject To
 cover_mon: ana_mon + ben_mon + cy_mon >= 2
 cover_tue: ana_tue + ben_tue + cy_tue >= 2
 cover_wed: ana_wed + ben_wed + cy_wed >= 2
 days_ana: ana_mon + ana_tue + ana_wed <= 2
 days_ben: ben_mon + ben_tue + ben_wed <= 2
 days_cy: cy_mon + cy_tue + cy_wed <= 2
 ana_away: ana_wed <= 0
 ben_away: ben_wed <= 0
Binary
 ana_mon ana_tue ana_wed ben_mon ben_tue ben_wed cy_mon cy_tue cy_wed
End
