DROP TABLE loose_files;
DROP TABLE offer_images;
DROP TABLE offer_tags;
DROP TABLE offers;
