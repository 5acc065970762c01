package replacement

// Cache is one cache of keys, for replaying a trace through the routers' own policies.
type Cache struct {
	keys    index
	tracker *Tracker
	// oracle is the policy, if that is Belady.
	oracle *belady
}

// NewCache makes a cache with one of ReplayNames.
func NewCache(name string, config Config) (*Cache, error) {
	var c Cache
	var err error
	if name == Belady {
		c.oracle = &belady{}
		c.tracker, err = newTracker(kind{make: func(Config) Policy { return c.oracle }}, config)
	} else {
		c.tracker, err = newNamed(name, config, ReplayNames())
	}
	if err != nil {
		return nil, err
	}
	return &c, nil
}

// Len is the number of objects held.
func (c *Cache) Len() int { return c.keys.size }

// Bytes is the size of the objects held.
func (c *Cache) Bytes() int64 { return c.tracker.Bytes() }

// Read reports whether the item was held, and stores it if not. A copy takes the size it was last read at.
func (c *Cache) Read(item Item) (hit bool) {
	h := c.keys.find(item.Key)
	if h == 0 {
		newcomer := &c.tracker.newcomer
		newcomer.Key, newcomer.Name, newcomer.Next = item.Key, item.Name, item.Next
		if c.tracker.announce(item.Size) {
			c.makeRoom()
			c.tracker.Insert(c.keys.add(item.Key))
		}
		return false
	}
	if c.oracle != nil {
		c.oracle.foresee(h, item.Next)
	}
	c.tracker.Touch(h)
	if c.tracker.sizes[h] != max(item.Size, 1) {
		c.Renew(item.Key, item.Size)
	}
	return true
}

// Renew replaces an object's copy, if there is one, with a new version. That is not a read.
func (c *Cache) Renew(key uint64, size int) {
	switch h := c.keys.find(key); {
	case h == 0:
	case c.tracker.Resize(h, size):
		c.makeRoom()
	default:
		c.Remove(key)
	}
}

// Remove invalidates an object's copy, if there is one.
func (c *Cache) Remove(key uint64) {
	if h := c.keys.find(key); h != 0 {
		c.tracker.Remove(h)
		c.keys.remove(h)
	}
}

func (c *Cache) makeRoom() {
	for c.tracker.Overflows() {
		c.keys.remove(c.tracker.Evict())
	}
}
