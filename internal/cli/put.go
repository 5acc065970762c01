package cli

import (
	"mime"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

func newPutCommand() *cobra.Command {
	var (
		f         writeFlags
		mediaType string
	)
	cmd := &cobra.Command{
		Use:   "put NAME [FILE] --origin DIR",
		Short: "Write an object",
		Long: "Make FILE the new version of NAME, through the running origin that owns DIR.\n" +
			"Without FILE, or with -, read standard input.\n\n" +
			"It prints the versioned name once the object is on disk and the write is\n" +
			"complete. Under strict, no reader gets an older version after that.\n" +
			"An origin that is not there yet gets two seconds to start.",
		Example: "  freshet put /news/today today.html --origin news\n" +
			"  date | freshet put /news/time --origin news",
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			content := cmd.InOrStdin()
			if len(args) == 2 && args[1] != "-" {
				file, err := os.Open(args[1])
				if err != nil {
					return usageError{err}
				}
				defer file.Close()
				if info, err := file.Stat(); err == nil && info.IsDir() {
					return usagef("%s is a folder: put takes one file", args[1])
				}
				if content = file; !cmd.Flags().Changed("type") {
					mediaType = mime.TypeByExtension(filepath.Ext(args[1]))
				}
			}
			return f.run(cmd, args[0], func(origin *writeapi.Client, name ndn.Name, terms []writeapi.Option) (writeapi.Result, error) {
				return origin.Put(cmd.Context(), name, content, append(terms, writeapi.OfType(mediaType))...)
			})
		},
	}
	f.add(cmd)
	cmd.Flags().StringVar(&mediaType, "type", "", "the content `TYPE` that HTTP readers get (default: by FILE's extension)")
	return cmd
}
