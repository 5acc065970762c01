package scenario

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestATruthIsAJSONBoolean(t *testing.T) {
	for written, want := range map[string]string{"On": "true", "no": "false"} {
		value := valueOf("mobility.push", written)
		var read Value
		text, err := json.Marshal(value)
		if err != nil || string(text) != want || json.Unmarshal(text, &read) != nil || !reflect.DeepEqual(read, value) {
			t.Errorf("%s is %s (%v), and reads back as %+v", written, text, err, read)
		}
	}
}
