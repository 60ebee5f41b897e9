BEGIN TRANSACTION;
CREATE TABLE seirlab_items (
	id VARCHAR(16) NOT NULL, 
	kind VARCHAR(16) NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	latest VARCHAR(16) NOT NULL, 
	deleted_at DATETIME, 
	PRIMARY KEY (id)
);
INSERT INTO "seirlab_items" VALUES('u3gzjw7nxx','scenario','湖北','dr6z8bvcjw',NULL);
INSERT INTO "seirlab_items" VALUES('g2b7qdj653','dataset','China','8bsr8n79cs',NULL);
CREATE TABLE seirlab_schema (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT seirlab_schema_pkc PRIMARY KEY (version_num)
);
INSERT INTO "seirlab_schema" VALUES('0001');
CREATE TABLE seirlab_versions (
	id VARCHAR(16) NOT NULL, 
	item VARCHAR(16) NOT NULL, 
	saved_at DATETIME NOT NULL, 
	summary TEXT NOT NULL, 
	content TEXT NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(item) REFERENCES seirlab_items (id)
);
INSERT INTO "seirlab_versions" VALUES('dr6z8bvcjw','u3gzjw7nxx','2026-12-21 05:35:12.000000','seird-staged; confirmed, recovered, deaths; 2020-01-10 – 2020-03-31','{
 "format": 1,
 "model": "seird-staged",
 "method": "daily",
 "start": "2020-01-27",
 "days": 55,
 "counted_at": "end",
 "parameters": {
  "exposed_contacts": {
   "kind": "steps",
   "periods": [
    {
     "start": "2020-01-28",
     "value": 4.0,
     "slope": 0.0
    },
    {
     "start": "2020-02-07",
     "value": 3.0,
     "slope": 0.0
    },
    {
     "start": "2020-02-16",
     "value": 0.0,
     "slope": 0.0
    }
   ]
  },
  "case_contacts": {
   "kind": "steps",
   "periods": [
    {
     "start": "2020-01-28",
     "value": 2.0,
     "slope": 0.0
    },
    {
     "start": "2020-02-07",
     "value": 1.0,
     "slope": 0.0
    },
    {
     "start": "2020-02-12",
     "value": 0.0,
     "slope": 0.0
    }
   ]
  },
  "exposed_infection_probability": 0.05249,
  "case_infection_probability": 0.05249,
  "confirmation_rate": {
   "kind": "steps",
   "periods": [
    {
     "start": "2020-01-28",
     "value": 0.125,
     "slope": 0.0
    },
    {
     "start": "2020-02-12",
     "value": 0.35,
     "slope": 0.0
    },
    {
     "start": "2020-02-13",
     "value": 0.125,
     "slope": 0.0
    }
   ]
  },
  "clearance_rate": {
   "kind": "steps",
   "periods": [
    {
     "start": "2020-01-28",
     "value": 0.057,
     "slope": 0.0
    },
    {
     "start": "2020-02-07",
     "value": 0.03,
     "slope": 0.0
    },
    {
     "start": "2020-02-16",
     "value": 0.057,
     "slope": 0.0
    }
   ]
  },
  "recovery_rate": {
   "kind": "lines",
   "periods": [
    {
     "start": "2020-01-28",
     "value": 0.007791,
     "slope": 0.000159
    },
    {
     "start": "2020-02-07",
     "value": 0.014841,
     "slope": 0.000557
    },
    {
     "start": "2020-02-16",
     "value": 0.016927,
     "slope": 0.004537
    }
   ]
  },
  "death_rate": {
   "kind": "lines",
   "periods": [
    {
     "start": "2020-01-28",
     "value": 0.009825,
     "slope": -0.000784
    },
    {
     "start": "2020-02-07",
     "value": 0.004049,
     "slope": -0.000187
    },
    {
     "start": "2020-02-16",
     "value": 0.002949,
     "slope": -0.000113
    }
   ]
  }
 },
 "initial": {
  "S": 49986286.0,
  "E": 11000.0,
  "I": 2567.0,
  "R": 47.0,
  "D": 100.0
 },
 "changes": [],
 "marks": [
  {
   "date": "2020-01-28",
   "label": "Outbreak",
   "kind": "stage"
  },
  {
   "date": "2020-02-07",
   "label": "Peak",
   "kind": "stage"
  },
  {
   "date": "2020-02-16",
   "label": "Decline",
   "kind": "stage"
  },
  {
   "date": "2020-02-12",
   "label": "Clinical diagnoses added",
   "kind": "event"
  }
 ],
 "data": {
  "name": "Hubei",
  "start": "2020-01-10",
  "series": {
   "confirmed": [
    41.0,
    41.0,
    41.0,
    41.0,
    41.0,
    41.0,
    45.0,
    62.0,
    121.0,
    198.0,
    270.0,
    375.0,
    444.0,
    549.0,
    729.0,
    1052.0,
    1423.0,
    2714.0,
    3554.0,
    4586.0,
    5806.0,
    7153.0,
    9074.0,
    11177.0,
    13522.0,
    16678.0,
    19665.0,
    22112.0,
    24953.0,
    27100.0,
    29631.0,
    31728.0,
    33366.0,
    48206.0,
    51986.0,
    54406.0,
    56249.0,
    58182.0,
    59989.0,
    61682.0,
    62031.0,
    62662.0,
    63454.0,
    64084.0,
    64287.0,
    64786.0,
    65187.0,
    65596.0,
    65914.0,
    66337.0,
    66907.0,
    67103.0,
    67217.0,
    67332.0,
    67466.0,
    67592.0,
    67666.0,
    67707.0,
    67743.0,
    67760.0,
    67773.0,
    67781.0,
    67786.0,
    67790.0,
    67794.0,
    67798.0,
    67799.0,
    67800.0,
    67800.0,
    67800.0,
    67800.0,
    67800.0,
    67800.0,
    67801.0,
    67801.0,
    67801.0,
    67801.0,
    67801.0,
    67801.0,
    67801.0,
    67801.0,
    67802.0
   ],
   "recovered": [
    2.0,
    6.0,
    7.0,
    7.0,
    7.0,
    12.0,
    15.0,
    19.0,
    24.0,
    25.0,
    25.0,
    28.0,
    28.0,
    31.0,
    32.0,
    42.0,
    44.0,
    47.0,
    80.0,
    90.0,
    116.0,
    166.0,
    215.0,
    295.0,
    396.0,
    520.0,
    633.0,
    817.0,
    1115.0,
    1439.0,
    1795.0,
    2222.0,
    2639.0,
    3441.0,
    3862.0,
    4774.0,
    5623.0,
    6639.0,
    7862.0,
    9128.0,
    10337.0,
    11788.0,
    13557.0,
    15299.0,
    16738.0,
    18854.0,
    20912.0,
    23200.0,
    26403.0,
    28895.0,
    31187.0,
    33757.0,
    36167.0,
    38556.0,
    40479.0,
    41966.0,
    43468.0,
    45011.0,
    46433.0,
    47585.0,
    49056.0,
    50298.0,
    51553.0,
    52943.0,
    54278.0,
    55094.0,
    55987.0,
    56883.0,
    57678.0,
    58381.0,
    58942.0,
    59432.0,
    59879.0,
    60323.0,
    60810.0,
    61201.0,
    61731.0,
    62098.0,
    62565.0,
    62882.0,
    63153.0,
    63326.0
   ],
   "deaths": [
    1.0,
    1.0,
    1.0,
    1.0,
    1.0,
    2.0,
    2.0,
    2.0,
    3.0,
    3.0,
    6.0,
    9.0,
    17.0,
    24.0,
    39.0,
    52.0,
    76.0,
    100.0,
    125.0,
    162.0,
    204.0,
    249.0,
    294.0,
    350.0,
    414.0,
    479.0,
    549.0,
    618.0,
    699.0,
    780.0,
    871.0,
    974.0,
    1068.0,
    1310.0,
    1318.0,
    1457.0,
    1596.0,
    1696.0,
    1789.0,
    1921.0,
    2029.0,
    2144.0,
    2250.0,
    2346.0,
    2495.0,
    2563.0,
    2615.0,
    2641.0,
    2682.0,
    2727.0,
    2761.0,
    2803.0,
    2834.0,
    2871.0,
    2902.0,
    2931.0,
    2959.0,
    2986.0,
    3007.0,
    3024.0,
    3046.0,
    3056.0,
    3062.0,
    3075.0,
    3085.0,
    3099.0,
    3111.0,
    3122.0,
    3130.0,
    3132.0,
    3139.0,
    3144.0,
    3153.0,
    3160.0,
    3163.0,
    3169.0,
    3174.0,
    3177.0,
    3182.0,
    3186.0,
    3187.0,
    3193.0
   ]
  },
  "after_gaps": {},
  "population": null,
  "credit": "Daily bulletins of the Hubei and National health commissions",
  "caveats": [
   {
    "series": [
     "confirmed",
     "active"
    ],
    "text": "Clinical diagnoses were added on 12 February. 19 and 20 February are as first published, before 426 cases were added back."
   }
  ]
 },
 "backlogs": [],
 "scored": [
  {
   "output": "active",
   "start": "2020-02-13",
   "end": "2020-03-04"
  },
  {
   "output": "recovered",
   "start": "2020-02-13",
   "end": "2020-03-04"
  },
  {
   "output": "deaths",
   "start": "2020-02-13",
   "end": "2020-03-04"
  }
 ],
 "fit": null,
 "seed": 0,
 "name": "\u6e56\u5317",
 "preset": "hubei-stages/published",
 "view": {
  "chart": "active"
 }
}');
INSERT INTO "seirlab_versions" VALUES('8bsr8n79cs','g2b7qdj653','2026-12-21 05:35:12.000000','confirmed; 2020-01-26 – 2020-02-29','{"format": 1, "name": "China", "start": "2020-01-26", "series": {"confirmed": [2761.0, 4535.0, 5997.0, 7736.0, 9720.0, 11821.0, 14411.0, 17238.0, 20471.0, 24363.0, 28060.0, 31211.0, 34598.0, 37251.0, 40235.0, 42708.0, 44730.0, 59882.0, 63932.0, 66576.0, 68584.0, 70635.0, 72528.0, 74279.0, 75101.0, 75993.0, 76392.0, 77041.0, 77262.0, 77779.0, 78190.0, 78630.0, 78959.0, 79389.0, 79968.0]}, "after_gaps": {"confirmed": ["2020-02-12"]}, "population": 1400000000.0, "credit": "National counts as listed in a 2020 course report", "caveats": [{"series": ["confirmed"], "text": "Clinical diagnoses in Hubei were added on 12 February."}]}');
CREATE INDEX ix_seirlab_versions_item ON seirlab_versions (item);
COMMIT;
