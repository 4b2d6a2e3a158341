"""Do once, while the image is built, what would hold up each visitor: fetch the model, embed, and compile."""

import mlnb

papers = mlnb.datasets.load("papers")
mlnb.mimetic(papers, nearest=30)  # enough to run out of budget, which compiles the greedy chains too
mlnb.mimetic(papers, encoder="tfidf")
mlnb.mimetic(mlnb.datasets.planted_topics(), encoder="tfidf")
mlnb.fine_tune(mlnb.datasets.planted_topics(), epochs=0.3)
mlnb.detect(papers)
mlnb.detect(mlnb.datasets.load("films")).plot_map()
mlnb.flatten(mlnb.datasets.load("aucs"))
mlnb.multiplex_modularity(mlnb.datasets.load("aucs"))
mlnb.metafac(mlnb.datasets.linked_blocks(), k=10)
mlnb.detect(mlnb.datasets.load("aucs"))
mlnb.mux_licod(mlnb.datasets.load("aucs"))
mlnb.message_passing(mlnb.datasets.linked_blocks())
mlnb.multislice(mlnb.datasets.drifting_groups())
papers.plot()._repr_png_()  # matplotlib lists the fonts
