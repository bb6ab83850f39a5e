import java.io.File;
import java.net.Authenticator;
import java.net.PasswordAuthentication;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.openapitools.client.ApiClient;
import org.openapitools.client.api.*;
import org.openapitools.client.model.*;

/** A generated Java client, through a promotion's life. It sends its key when it is challenged. */
class Tour {
  public static void main(String[] arguments) throws Exception {
    var client = new ApiClient().setHttpClientBuilder(HttpClient.newBuilder().authenticator(key()));
    client.updateBaseUri(System.getenv("ADDRESS"));
    var promotions = new PromotionServiceApi(client);
    var id = editPromotion(promotions);
    checkOut(client);

    promotions.updatePromotion(id, null, null, null, null, null, null, new Promotion().code("TEN"));
    var progress = promotions.generateCodes(id, null, new GenerateCodesRequest().count(3));
    assert progress.getDone() : progress;
    assert Files.readAllLines(promotions.exportCodes(id, null, null, null, null).toPath()).size() == 4;

    var offers = new OfferServiceApi(client);
    var offer = offers.createOffer(null, new Offer().name("A").description("B").value("C"));
    var picture = new File(System.getenv("PICTURE"));
    var image = offers.uploadImage(offer.getId(), picture, null, "burger.png");
    var copy = offers.getImage(offer.getId(), image.getId(), null);
    assert Files.mismatch(picture.toPath(), copy.toPath()) == -1;
  }

  static String editPromotion(PromotionServiceApi promotions) throws Exception {
    var mondays = List.of(Schedule.DaysEnum.MONDAY);
    var method = new Method().type(Method.TypeEnum.PERCENTAGE).value("10").target(Method.TargetEnum.ORDER);
    var promotion = new Promotion().name(Map.of("en", "Kiosk")).status(Promotion.StatusEnum.ACTIVE)
        .channels(List.of("kiosk")).schedule(new Schedule().days(mondays)).method(method);
    var id = promotions.createPromotion(null, null, null, promotion).getId();

    var change = new Promotion().priority(5).schedule(new Schedule().timeZone("UTC"));
    var changed = promotions.updatePromotion(id, null, null, null, null, null, null, change);
    assert changed.getPriority() == 5 && changed.getChannels().equals(List.of("kiosk")) : changed;
    assert changed.getSchedule().getDays().equals(mondays) : changed;

    var cleared = promotions.updatePromotion(id, null, null, null, "channels,schedule", null, null, new Promotion());
    assert cleared.getPriority() == 5 && cleared.getChannels().isEmpty() : cleared;
    return id;
  }

  static void checkOut(ApiClient client) throws Exception {
    var cart = new Cart().currency("EUR").addLinesItem(new CartLine().id("a").quantity("2").unitPrice("50"));
    var quote = new PricingServiceApi(client).quoteCart(null, new QuoteCartRequest().cart(cart));
    assert quote.getDiscount().equals("10.00") : quote;
    var redeem = new RedeemRequest().orderId("1").cart(cart).expectedDiscount(quote.getDiscount());
    var order = new RedemptionServiceApi(client).redeem(null, redeem);
    assert order.getStatus() == Redemption.StatusEnum.COMMITTED : order;
  }

  static Authenticator key() {
    var key = System.getenv("KEY").split(":");
    return new Authenticator() {
      @Override
      protected PasswordAuthentication getPasswordAuthentication() {
        return new PasswordAuthentication(key[0], key[1].toCharArray());
      }
    };
  }
}
