package trace

import (
	"slices"
	"strings"
)

// The columns of Twitter's cache traces (Yang, Yue and Rashmi, OSDI 2020), which have no header.
const (
	twitterTime = iota
	twitterKey
	twitterKeySize
	twitterValueSize
	twitterClient
	twitterOp
	twitterTTL
	twitterWidth
)

var twitterOps = strings.Fields("get gets set add replace cas append prepend delete incr decr")

// twitterLayout finds the format by its rows: most must fit. Otherwise it returns the published layout.
func twitterLayout(sample []string) (l layout, found bool) {
	l = layout{format: Twitter, separator: ',', width: twitterWidth, firstLine: 1,
		column: [roles]int{keyRole: twitterKey, timeRole: twitterTime, sizeRole: twitterValueSize, opRole: twitterOp, clientRole: twitterClient}}
	for _, separator := range []byte(",;\t") {
		rows := splitRows(sample, separator)
		fitting := len(rows) - len(slices.DeleteFunc(slices.Clone(rows), isTwitterRow))
		// Two numbers make a record, so that a damaged first one does not pass for a title.
		first := slices.IndexFunc(rows, func(r row) bool {
			i := slices.IndexFunc(r.cells, isNumber)
			return i != absent && slices.ContainsFunc(r.cells[i+1:], isNumber)
		})
		if first == absent || first > maxTitleRows || 2*fitting < len(rows)-first {
			continue
		}
		// A header that puts the key elsewhere makes it a CSV that only looks alike.
		if first > 0 && !slices.Contains([]int{absent, twitterKey}, findColumn(rows[first-1].cells, keyRole, "")) {
			continue
		}
		l.separator, l.firstLine, l.titles = separator, rows[first].line, first
		return l, true
	}
	return l, false
}

func isTwitterRow(r row) bool {
	if len(r.cells) < twitterWidth {
		return false
	}
	tail := r.cells[len(r.cells)-twitterWidth:]
	return isNumber(r.cells[twitterTime]) && isNumber(tail[twitterKeySize]) && isNumber(tail[twitterValueSize]) &&
		isNumber(tail[twitterTTL]) && slices.Contains(twitterOps, strings.ToLower(tail[twitterOp]))
}

// joinTwitterKey mends a row whose key holds the separator, which the format does not quote.
func (t *table) joinTwitterKey() {
	last := twitterKey + len(t.cells) - twitterWidth
	t.joined = append(t.joined[:0], t.cells[twitterKey]...)
	for _, part := range t.cells[twitterKey+1 : last+1] {
		t.joined = append(append(t.joined, t.separator), part...)
	}
	t.cells[twitterKey] = t.joined
	t.cells = slices.Delete(t.cells, twitterKey+1, last+1)
}
