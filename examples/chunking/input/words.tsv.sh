# Numbers the words of input/sentences.txt, which are written word/POS/TAG, or word/POS to be tagged.
awk -v OFS='\t' '{
  for (i = 1; i <= NF; i++) {
    parts = split($i, part, "/")
    print NR, i, part[1], part[2], (parts > 2 ? part[3] : "\\N")
  }
}' input/sentences.txt
