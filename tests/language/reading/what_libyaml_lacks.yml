flows:
  start:
    - log: "pair \ud83d\ude00\uD83D\uDE01" # expect: pair 😀😁
	
    - log: 'as written \ud83d\ude00' # expect: as written \ud83d\ude00
    	
    - log: "escaped \\ud83d\\ude00" # expect: escaped \ud83d\ude00
