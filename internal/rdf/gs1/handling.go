package gs1

import (
	"slices"
	"strings"
)

// The steps of CBV at which goods leave a firm and reach one, each with the most telling first.
var (
	SendingSteps   = []string{"shipping", "departing"}
	ReceivingSteps = []string{"receiving", "accepting", "arriving"}
)

// VoidStep calls off a shipment.
const VoidStep = "void_shipping"

// IsDeliveryStep is true of all of those.
func IsDeliveryStep(step string) bool {
	return step == VoidStep || slices.Contains(SendingSteps, step) || slices.Contains(ReceivingSteps, step)
}

// IsCarrier reports whether a canonical link is an SSCC, a GRAI or a GIAI.
func IsCarrier(link string) bool { return hasKey(link, "00/", "8003/", "8004/") }

// IsPlaceOrAsset reports whether a canonical link is a GLN, a GRAI or a GIAI, which no transformation uses up.
func IsPlaceOrAsset(link string) bool { return hasKey(link, "414/", "8003/", "8004/") }

func hasKey(link string, keys ...string) bool {
	rest, isGS1 := strings.CutPrefix(link, "https://id.gs1.org/")
	return isGS1 && slices.ContainsFunc(keys, func(key string) bool { return strings.HasPrefix(rest, key) })
}
